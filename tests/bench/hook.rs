//! `--check --staged`, beside `git status`.

use std::path::Path;

use crate::Bench;
use crate::baselines::ebuilds_in;
use crate::measure::{Task, compare, shell};

impl Bench {
    /// Profiles name `known_package`, and few of them name any other.
    pub fn staged(&self, known_package: &str) {
        let copy = self.checkout();
        let usual_package = self.middle_package();
        stage_new_version(&copy, &usual_package);
        self.compare_with_status(
            &copy,
            &format!("a new version of {usual_package}, default rules"),
        );

        shell(&copy, "git reset -q --hard");
        self.glepfix(&copy, "init").run();
        shell(&copy, "git add -A && git commit -qm init");
        for package in [usual_package.as_str(), known_package] {
            stage_new_version(&copy, package);
            self.compare_with_status(&copy, &format!("a new version of {package}, rules of init"));
            shell(&copy, "git reset -q --hard");
        }
        shell(&copy, &format!("git rm -qr {usual_package}"));
        self.compare_with_status(
            &copy,
            &format!("the removal of {usual_package}, rules of init"),
        );
    }

    fn compare_with_status(&self, checkout: &Path, what: &str) {
        shell(checkout, "sleep 1 && git status -s && sync");
        let ours = self.glepfix(checkout, "--check --staged");
        let theirs = Task::new("git status", checkout, ["git", "status"]);
        compare(&format!("--check --staged of {what}"), 9, &ours, &[theirs]);
    }
}

fn stage_new_version(checkout: &Path, package: &str) {
    let directory = checkout.join(package);
    let old = ebuilds_in(&directory).next().unwrap();
    let name = directory.file_name().unwrap().display();
    std::fs::copy(old, directory.join(format!("{name}-999.ebuild"))).unwrap();
    shell(checkout, "git add -A");
}
