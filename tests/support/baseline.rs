//! The binary of the last release, which `.ci/run` builds from git's history.

use std::collections::BTreeSet;

use super::{Ran, Sandbox};

/// Faults that the release passed over. Reporting them corrects a wrong result.
const OVERLOOKED: [&str; 3] = [
    "is no vim identifier",
    "is no sourcehut identifier",
    "as a directory in this profile",
];

fn path_of(line: &str) -> &str {
    line.split(':').next().unwrap()
}

pub fn run(sandbox: &Sandbox, arguments: &str) -> Ran {
    let binary = std::env::var_os("GLEPFIX_BASELINE").expect("GLEPFIX_BASELINE names the binary");
    let mut command = sandbox.command(std::fs::canonicalize(binary).unwrap());
    Ran::of(command.args(arguments.split(' ')), b"").does_its_job()
}

/// Lets the release fix the tree. The files in which it then finds nothing must be clean for this
/// version too. Gives the number of the others.
#[track_caller]
pub fn assert_what_was_clean_stays_clean(sandbox: &Sandbox) -> usize {
    run(sandbox, "--write --unsafe-fixes --unmapped-herds drop");
    let check = "--check --output-format concise";
    let then = run(sandbox, check);
    let unclean: BTreeSet<&str> = then.out.lines().map(path_of).collect();
    let now = sandbox.run(check).does_its_job();
    for line in now.out.lines() {
        let was_wrong = OVERLOOKED.iter().any(|message| line.contains(message));
        assert!(
            was_wrong || unclean.contains(path_of(line)),
            "this is new: {line}"
        );
    }
    unclean.len()
}
