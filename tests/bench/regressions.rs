//! The same work beside the binary of an earlier release.

use std::path::Path;

use crate::Bench;
use crate::baselines;
use crate::measure::{Task, compare, report, shell};
use crate::moving::{move_arguments, run_from_start};

const NAME: &str = "the release";

impl Bench {
    /// Our task, and the same with the other binary.
    fn both(&self, release: &Path, directory: &Path, arguments: &str) -> (Task, Task) {
        (
            self.glepfix(directory, arguments),
            self.task(NAME, release, directory, arguments),
        )
    }

    pub fn check_beside(&self, release: &Path) {
        let (ours, theirs) = self.both(release, &self.formatted(), "--check");
        compare("--check, already formatted", 21, &ours, &[theirs]);

        // Each gets the config that its own `init` writes.
        shell(&self.scratch, "cp -al given ours && cp -al given theirs");
        let [our_tree, their_tree] = ["ours", "theirs"].map(|name| self.scratch.join(name));
        self.glepfix(&our_tree, "init").run();
        self.task(NAME, release, &their_tree, "init").run();
        let hook = format!("--check {}", self.middle_package());
        let theirs = self.task(NAME, release, &their_tree, &hook);
        compare(
            "one package, as in a hook",
            101,
            &self.glepfix(&our_tree, &hook),
            &[theirs],
        );
    }

    pub fn move_beside(&self, release: &Path, package: &str) {
        let copy = self.checkout();
        let arguments = move_arguments(package);
        let (ours, theirs) = self.both(release, &copy, &arguments);
        compare(
            &format!("the diff of the move of {package}"),
            9,
            &ours,
            &[theirs],
        );
        for mode in ["--write", "--commit --no-gpg-sign"] {
            let (ours, theirs) = self.both(release, &copy, &format!("{arguments} {mode}"));
            let round = |_| [&ours, &theirs].map(run_from_start).to_vec();
            report(
                &format!("the same with {mode}"),
                &[NAME],
                (0..3).map(round).collect(),
            );
        }
        let (ours, theirs) = self.both(release, &copy, &format!("remove {package} --force"));
        compare("the diff of its removal", 9, &ours, &[theirs]);
    }

    pub fn migrate_beside(&self, release: &Path) {
        let xmllint = || baselines::xmllint_on_tree(&self.given, "--format");
        for (title, mode) in [("the full diff", ""), ("--check", "--check")] {
            let (ours, theirs) = self.both(release, &self.given, mode);
            compare(title, 15, &ours, &[theirs, xmllint()]);
        }
        let copy = self.checkout();
        // The time of one `--write` wanders by a factor of two, as it waits for the disk.
        for (mode, rounds) in [("--write", 15), ("--commit --no-gpg-sign", 5)] {
            let (ours, theirs) = self.both(release, &copy, mode);
            let round = |_| [&ours, &theirs].map(run_from_start).to_vec();
            report(mode, &[NAME], (0..rounds).map(round).collect());
        }
    }
}
