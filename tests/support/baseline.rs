//! The binary of the last release, which `.ci/run` builds from git's history.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::{Ran, Sandbox};

/// A fault that the release passed over. Reporting it corrects a wrong result.
pub struct Overlooked {
    rule: &'static str,
    message: &'static str,
    /// Paths and contents that show the fault.
    pub example: &'static [(&'static str, &'static str)],
}

impl Overlooked {
    /// The line is one of `--output-format concise`.
    pub fn is_reported_by(&self, line: &str) -> bool {
        line.contains(&format!("[{}]", self.rule)) && line.contains(self.message)
    }
}

pub const OVERLOOKED: &[Overlooked] = &[
    Overlooked {
        rule: "ebuild-undescribed-flag",
        message: "`shadowed`",
        example: &[
            ("eclass/demo.eclass", "declare flag=\n"),
            (
                "app-misc/demo/demo-1.0.ebuild",
                "flag=shadowed\ninherit demo\nIUSE=${flag}\n",
            ),
        ],
    },
    Overlooked {
        rule: "schema",
        message: "`lang=",
        example: &[(
            "app-misc/demo/metadata.xml",
            "<pkgmetadata><longdescription lang=\"jp\">Text</longdescription></pkgmetadata>",
        )],
    },
    Overlooked {
        rule: "duplicate-element",
        message: "both describe version",
        example: &[(
            "app-misc/demo/metadata.xml",
            "<pkgmetadata><stabilize-allarches/><stabilize-allarches restrict=\"=app-misc/demo-1.0\"/></pkgmetadata>",
        )],
    },
    Overlooked {
        rule: "projects-xml",
        message: "GLEP 67 requires",
        example: &[(
            "metadata/projects.xml",
            "<projects><project><email>team@example.org</email></project></projects>",
        )],
    },
];

fn path_of(line: &str) -> &str {
    line.split(':').next().unwrap()
}

/// The directory of the binary.
pub fn directory() -> PathBuf {
    let binary = std::env::var_os("GLEPFIX_BASELINE").expect("GLEPFIX_BASELINE names the binary");
    std::fs::canonicalize(binary)
        .unwrap()
        .parent()
        .unwrap()
        .into()
}

/// The text of each page, which `.ci/run` has put beside the directory of the binary.
pub fn manual() -> Vec<String> {
    let pages = std::fs::read_dir(directory().with_file_name("manual")).unwrap();
    pages
        .map(|page| std::fs::read_to_string(page.unwrap().path()).unwrap())
        .collect()
}

pub fn run(sandbox: &Sandbox, arguments: &str) -> Ran {
    let mut command = sandbox.command(directory().join("glepfix"));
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
        let was_wrong = OVERLOOKED.iter().any(|fault| fault.is_reported_by(line));
        assert!(
            was_wrong || unclean.contains(path_of(line)),
            "this is new: {line}"
        );
    }
    unclean.len()
}
