//! `--check`, on a tree, a package and a file.

use std::fs;
use std::path::Path;

use crate::Bench;
use crate::baselines::{self, Floor};
use crate::measure::{Task, compare, peak_megabytes, report, shell};

const EBUILD_RULES: &str = "--check --extend-select ebuild,missing";
const EBUILD_CHECKS: &str = "--cache no -c MissingRemoteIdCheck,LocalUseCheck";

fn print_memory(task: &Task) {
    println!("  peak memory {:.0} MB", peak_megabytes(task));
}

fn has_pkgcheck() -> bool {
    let is_found = !shell(Path::new("."), "command -v pkgcheck || true").is_empty();
    if !is_found {
        println!("skipped a part, since pkgcheck is not installed");
    }
    is_found
}

impl Bench {
    pub fn check(&self, peer: Option<&str>) {
        let title = "--check, already formatted";
        let formatted = self.formatted();
        let ours = self.glepfix(&formatted, "--check");
        compare(
            title,
            41,
            &ours,
            &[Floor::Metadata.task("the read floor", &formatted)],
        );
        compare(
            title,
            7,
            &ours,
            &[baselines::xmllint_on_tree(&formatted, "--noout")],
        );
        print_memory(&ours);
        if let Some(command) = peer {
            shell(&self.scratch, "cp -a formatted peer");
            let theirs = Task::new(
                command,
                &self.scratch,
                ["sh", "-c", &format!("{command} peer")],
            );
            compare(title, 3, &ours, &[theirs]);
        }
    }

    /// Each style on a tree that is in that style.
    pub fn strict(&self) {
        let copy = self.copy("copy");
        self.glepfix(&copy, "--write --style strict").run();
        shell(&copy, "sync");
        let mut default = self.glepfix(&self.formatted(), "--check");
        default.name = "the default style".into();
        let ours = self.glepfix(&copy, "--check --style strict");
        compare("--check --style strict", 41, &ours, &[default]);
    }

    pub fn all_rules(&self) {
        let ours = self.glepfix(&self.given, "--check --select all");
        compare(
            "--check --select all",
            11,
            &ours,
            &[baselines::cat_on_tree(&self.given)],
        );
        print_memory(&ours);
    }

    pub fn ebuild_rules(&self) {
        if !has_pkgcheck() {
            return;
        }
        // pkgcheck writes to the cache, so it gets a copy of its own.
        let copy = self.copy("copy");
        let ours = self.glepfix(&self.given, EBUILD_RULES);
        let floor = Floor::Ebuilds.task("only reading and checksumming", &self.given);
        let mut without = self.glepfix(&self.given, "--check");
        without.name = "only the default rules".into();
        let peers = [self.pkgcheck(&copy, EBUILD_CHECKS), floor, without];
        compare(EBUILD_RULES, 5, &ours, &peers);
        print_memory(&ours);
        self.ebuild_rules_without_cache(&copy);
    }

    /// pkgcheck would take minutes, so its time is worked out from a sample of the packages.
    fn ebuild_rules_without_cache(&self, copy: &Path) {
        const ONE_IN: usize = 20;
        shell(copy, "rm -rf metadata/md5-cache && sync");
        let ours = self.glepfix(copy, EBUILD_RULES);
        let seconds = ours.run();
        let megabytes = peak_megabytes(&ours);
        let start_up = self
            .pkgcheck(
                &self.given,
                &format!("{EBUILD_CHECKS} {}", self.middle_package()),
            )
            .run();
        for (index, file) in baselines::package_files(copy).iter().enumerate() {
            if index % ONE_IN != 0 && file.components().count() == 3 {
                fs::remove_dir_all(copy.join(file.parent().unwrap())).unwrap();
            }
        }
        let sample = self.pkgcheck(copy, EBUILD_CHECKS).run();
        let whole = (sample - start_up) * ONE_IN as f64;
        report(
            "the same without md5-cache",
            &["pkgcheck, from a sample"],
            vec![vec![seconds, whole]],
        );
        println!("  peak memory {megabytes:.0} MB");
    }

    pub fn file(&self) {
        let file = format!("{}/metadata.xml", self.middle_package());
        let ours = self.glepfix(&self.given, &format!("--check {file}"));
        let theirs = Task::new(
            "xmllint --noout",
            &self.given,
            ["xmllint", "--noout", &file],
        );
        compare(&format!("one file, {file}"), 501, &ours, &[theirs]);
    }

    pub fn package(&self) {
        if !has_pkgcheck() {
            return;
        }
        let package = self.middle_package();
        let ours = self.glepfix(&self.given, &format!("--check --select all {package}"));
        let theirs = self.pkgcheck(&self.given, &package);
        compare(
            &format!("one package with --select all, {package}"),
            11,
            &ours,
            &[theirs],
        );
    }

    pub fn middle_package(&self) -> String {
        let files = baselines::package_files(&self.given);
        files[files.len() / 2]
            .parent()
            .unwrap()
            .to_str()
            .unwrap()
            .into()
    }

    /// It finds the master through a `repos.conf`, and keeps its caches in the scratch directory.
    fn pkgcheck(&self, directory: &Path, arguments: &str) -> Task {
        let mut config = "no".to_owned();
        if let Some(master) = &self.master {
            let portage = self.scratch.join("portage");
            let name = fs::read_to_string(master.join("profiles/repo_name")).unwrap();
            let name = name.trim();
            let location = master.display();
            fs::create_dir_all(portage.join("make.profile")).unwrap();
            fs::write(portage.join("make.conf"), "").unwrap();
            let repos = format!("[DEFAULT]\nmain-repo = {name}\n[{name}]\nlocation = {location}\n");
            fs::write(portage.join("repos.conf"), repos).unwrap();
            config = portage.to_str().unwrap().into();
        }
        let caches = self.scratch.join("pkgcheck");
        let mut words = vec!["pkgcheck", "--config", &config, "scan"];
        words.extend(["--cache-dir", caches.to_str().unwrap()]);
        words.extend(arguments.split_whitespace());
        Task::new("pkgcheck scan", directory, words)
    }
}
