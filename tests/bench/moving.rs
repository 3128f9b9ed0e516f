//! `glepfix move` of a package on which many depend.

use crate::Bench;
use crate::measure::{Task, compare, report, shell};

impl Bench {
    pub fn moving(&self, package: &str) {
        let copy = self.checkout();
        let count = shell(&copy, &format!("git grep -l {package} | wc -l"));
        let title = format!("move of {package}, which {} files name", count.trim());
        let arguments = format!("move {package} {package}-moved --pn old --force");
        let grep = Task::new("git grep -l", &copy, ["git", "grep", "-l", package]);
        let diff = self.glepfix(&copy, &arguments);
        compare(
            &format!("the diff of a {title}"),
            5,
            &diff,
            std::slice::from_ref(&grep),
        );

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
