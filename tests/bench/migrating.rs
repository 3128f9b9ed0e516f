//! The diff, the write and the commits of a whole tree.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::Bench;
use crate::baselines::{self, Replacement};
use crate::measure::{Task, compare, peak_megabytes, report, shell};

const GIT_SETTINGS: [&str; 4] = [
    "user.name Example",
    "user.email bench@example.org",
    "gc.auto 0",
    "commit.gpgsign false",
];

impl Bench {
    pub fn diff(&self) {
        let ours = self.glepfix(&self.given, "");
        compare(
            "the full diff",
            15,
            &ours,
            &[baselines::xmllint_on_tree(&self.given, "--format")],
        );
    }

    pub fn write(&self) {
        let formatted = self.formatted();
        let mut replacements = Vec::new();
        for file in baselines::package_files(&self.given) {
            let content = fs::read(formatted.join(&file)).unwrap();
            if content != fs::read(self.given.join(&file)).unwrap() {
                replacements.push(Replacement { file, content });
            }
        }
        let mut rounds = Vec::new();
        for _ in 0..3 {
            let ours = self.glepfix(&self.copy("copy"), "--write").run();
            let theirs = baselines::write_and_rename(&self.copy("copy"), &replacements);
            rounds.push(vec![ours, theirs]);
        }
        report("--write", &["a bare loop that writes and renames"], rounds);
    }

    /// A new copy of the tree in git, without its cache, at the tag `start`.
    pub fn checkout(&self) -> PathBuf {
        let copy = self.copy("copy");
        shell(&copy, "rm -rf metadata/md5-cache");
        put_into_git(&copy);
        shell(&copy, "git tag start && git gc -q && sync");
        copy
    }

    /// The whole migration, as its reviewer gets it.
    pub fn review(&self) {
        let copy = self.checkout();
        self.glepfix(&copy, "--commit --no-gpg-sign --unmapped-herds drop")
            .run();
        shell(&copy, "sleep 1 && git status -s && sync");
        let ours = self.glepfix(&copy, "review --since start");
        let theirs = Task::new("git diff --stat", &copy, ["git", "diff", "--stat", "start"]);
        compare("the review of the migration", 7, &ours, &[theirs]);
        println!("  peak memory {:.0} MB", peak_megabytes(&ours));

        let ours = self.glepfix(&copy, "review --since start --until HEAD");
        let theirs = Task::new(
            "git diff --stat",
            &copy,
            ["git", "diff", "--stat", "start", "HEAD"],
        );
        compare("the same between two commits", 7, &ours, &[theirs]);
        println!("  peak memory {:.0} MB", peak_megabytes(&ours));
    }

    pub fn commit(&self) {
        let copy = self.checkout();
        let ours = self.glepfix(&copy, "--commit --no-gpg-sign");
        let seconds = ours.run();
        let commits: f64 = shell(&copy, "git rev-list --count start..")
            .trim()
            .parse()
            .unwrap();
        shell(&copy, "git reset -q --hard start");
        let megabytes = peak_megabytes(&ours);
        shell(
            &copy,
            "git reset -q --hard start && sleep 1 && git status -s && sync",
        );
        let round = vec![seconds, seconds_per_git_commit(&copy) * commits];
        report(
            &format!("--commit, {commits} commits"),
            &["a git commit loop, from a sample"],
            vec![round],
        );
        println!("  peak memory {megabytes:.0} MB");
    }
}

pub fn put_into_git(root: &Path) {
    shell(root, "git init -q");
    for setting in GIT_SETTINGS {
        shell(root, &format!("git config {setting}"));
    }
    shell(root, "git add -A && git commit -qm import");
}

fn seconds_per_git_commit(root: &Path) -> f64 {
    const SAMPLE: usize = 50;
    let files = baselines::package_files(root);
    let sample: Vec<_> = files.iter().step_by(files.len().div_ceil(SAMPLE)).collect();
    let start = Instant::now();
    for file in &sample {
        let file = file.display();
        shell(
            root,
            &format!("echo >> '{file}' && git add '{file}' && git commit -qm sample"),
        );
    }
    start.elapsed().as_secs_f64() / sample.len() as f64
}
