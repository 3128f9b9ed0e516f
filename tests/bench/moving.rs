//! `glepfix move` and `glepfix remove` of a package on which many depend.

use std::slice;

use crate::Bench;
use crate::measure::{Task, compare, report, shell};

pub fn move_arguments(package: &str) -> String {
    format!("move {package} {package}-moved --pn old --force")
}

impl Bench {
    pub fn moving(&self, package: &str) {
        let copy = self.checkout();
        let count = shell(&copy, &format!("git grep -l {package} | wc -l"));
        println!("{} files name {package}", count.trim());
        let grep = Task::new("git grep -l", &copy, ["git", "grep", "-l", package]);
        let arguments = move_arguments(package);
        let diff = self.glepfix(&copy, &arguments);
        compare("the diff of its move", 5, &diff, slice::from_ref(&grep));

        let script = format!("git grep -lz {package} | xargs -0 sed -i 's|{package}|&-moved|g'");
        let sed = Task::new("git grep with sed", &copy, ["sh", "-c", &script]);
        for (mode, peer) in [("--write", &sed), ("--commit --no-gpg-sign", &grep)] {
            let ours = self.glepfix(&copy, &format!("{arguments} {mode}"));
            let round = |_| [&ours, peer].map(run_from_start).to_vec();
            report(
                &format!("the same with {mode}"),
                &[&peer.name],
                (0..3).map(round).collect(),
            );
        }

        for package in [&self.middle_package(), package] {
            let ours = self.glepfix(&copy, &format!("remove {package} --force"));
            let title = format!("the diff of the removal of {package}");
            compare(&title, 5, &ours, slice::from_ref(&grep));
        }
    }
}

/// Puts the task's checkout back afterwards.
pub fn run_from_start(task: &Task) -> f64 {
    let seconds = task.run();
    shell(
        &task.directory,
        "git reset -q --hard start && git clean -qfd && sleep 1 && git status -s",
    );
    seconds
}
