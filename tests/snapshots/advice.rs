//! Each command in a finding works when it is pasted: the finding is gone, no new one has come, and
//! no other maintainer is lost.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;

use crate::support::case::Case;
use crate::support::*;

/// A fresh copy of a case's files, and a directory in them from which commands run.
struct Trial<'a> {
    case: &'a Case,
    sandbox: Sandbox,
    directory: &'a Path,
}

pub fn follow_each(case: &Case) {
    if !case
        .findings
        .iter()
        .any(|finding| finding.contains("run `glepfix "))
    {
        return;
    }
    let from_root = Trial::of(case, Path::new("")).findings();
    for (index, finding) in from_root.iter().enumerate() {
        let is_advised = finding["help"]
            .as_str()
            .is_some_and(|help| help.contains("run `glepfix "));
        assert!(
            is_advised || finding["command"].is_null(),
            "the help of {finding} lacks its command"
        );
        if is_advised {
            let own_directory = Path::new(finding["path"].as_str().unwrap())
                .parent()
                .unwrap();
            for directory in
                BTreeSet::from([Path::new(""), own_directory, Path::new("app-misc/demo")])
            {
                Trial::of(case, directory).follow(index);
            }
        }
    }
}

impl<'a> Trial<'a> {
    fn of(case: &'a Case, directory: &'a Path) -> Self {
        let sandbox = Sandbox::without_master();
        sandbox.lay_out(&case.given);
        Self {
            case,
            sandbox,
            directory,
        }
    }

    fn findings(&self) -> Vec<Value> {
        let mut command = self.sandbox.glepfix("--check --output-format json");
        if self.case.values("master").next().is_none() {
            command
                .arg("--master")
                .arg(self.sandbox.top.join("upstream"));
        }
        // The advice may have moved or removed the directory.
        let directory = self.sandbox.root.join(self.directory);
        if directory.is_dir() {
            command.current_dir(directory);
        }
        command
            .args(self.case.arguments())
            .arg(&self.sandbox.root)
            .env("SOURCE_DATE_EPOCH", "1735689600");
        Ran::of(&mut command, b"").does_its_job().findings()
    }

    /// The address of each maintainer, once for each file that has it.
    fn addresses(&self) -> BTreeSet<String> {
        let mut addresses = BTreeSet::new();
        for (path, content) in self.sandbox.files() {
            for piece in String::from_utf8_lossy(&content).split("<email>").skip(1) {
                let address = piece.split('<').next().unwrap();
                addresses.insert(format!("{} {address}", path.display()));
            }
        }
        addresses
    }

    fn follow(&self, index: usize) {
        let before = self.findings();
        let addresses = self.addresses();
        let finding = &before[index];
        let help = finding["help"].as_str().unwrap();
        let commands = help
            .split('`')
            .filter(|piece| piece.starts_with("glepfix "));
        let script = commands.collect::<Vec<_>>().join(" && ");
        let mut shell = self
            .sandbox
            .command(if has_program("zsh") { "zsh" } else { "bash" });
        shell
            .current_dir(self.sandbox.root.join(self.directory))
            .env("SOURCE_DATE_EPOCH", "1735689600");
        Ran::of(shell.args(["-c", &script]), b"").exits(0);

        let context = format!("`{script}` in {:?}", self.directory);
        let identity = |finding: &Value| {
            let problem = problem_of(finding);
            format!("{} {problem}", finding["rule"])
        };
        let mut expected: Vec<String> = before.iter().map(identity).collect();
        expected.remove(index);
        for left in self.findings().iter().map(identity) {
            let position = expected.iter().position(|known| *known == left);
            expected
                .remove(position.unwrap_or_else(|| panic!("{context} leaves or brings {left}")));
        }
        let own = format!("{} {}", finding["path"], finding["subject"]).replace('"', "");
        for lost in addresses.difference(&self.addresses()) {
            let package = lost.split("/metadata.xml").next().unwrap();
            let is_package_gone = finding["subject"] == package;
            assert!(*lost == own || is_package_gone, "{context} drops {lost}");
        }
    }
}
