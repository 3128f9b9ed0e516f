//! Each file in a folder of `snapshots/` is a test. `UPDATE_SNAPSHOTS=1 cargo test` rewrites their
//! results and findings.

#[path = "../support/mod.rs"]
mod support;

mod advice;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};
use support::case::Case;
use support::*;

const EDITS: [&str; 6] = ["maintainer", "flag", "upstream", "mask", "move", "remove"];

fn main() -> ExitCode {
    let mut trials = vec![trial(
        "every_rule_has_a_snapshot".into(),
        every_rule_has_a_snapshot,
    )];
    for folder in entries(&root()).into_iter().filter(|path| path.is_dir()) {
        for path in entries(&folder) {
            let name = path.strip_prefix(root()).unwrap().with_extension("");
            trials.push(trial(name.display().to_string(), move || check(&path)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn trial(name: String, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        test();
        Ok(())
    })
}

fn root() -> PathBuf {
    Path::new(PROJECT).join("snapshots")
}

fn entries(directory: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(directory)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    paths
}

fn every_rule_has_a_snapshot() {
    if is_updating() {
        return;
    }
    for line in Sandbox::empty().run("rules").exits(0).out.lines() {
        let rule = line.split(' ').next().unwrap();
        let folder = root().join(rule);
        assert!(folder.is_dir(), "snapshots/{rule} is missing");
        let has_finding = |path: &PathBuf| {
            fs::read_to_string(path)
                .unwrap()
                .contains(&format!("[{rule}] "))
        };
        assert!(
            entries(&folder).iter().any(has_finding),
            "no snapshot in snapshots/{rule} has a finding of that rule"
        );
    }
}

fn check(path: &Path) {
    let mut case = Case::read(path);
    let sandbox = Sandbox::without_master();
    let arguments = case.arguments();
    let master = if case.values("master").next().is_none() {
        "--master ../upstream"
    } else {
        ""
    };
    let run = |mode: &str| {
        let mut command = sandbox.glepfix("");
        command
            .args(&arguments)
            .args(mode.split_whitespace())
            .args(master.split_whitespace());
        // The first second of 2025.
        Ran::of(command.env("SOURCE_DATE_EPOCH", "1735689600"), b"")
    };
    sandbox.lay_out(&case.given);
    let given = sandbox.files();
    let master_files = read_tree(&sandbox.top.join("upstream"));

    let patch = run("").does_its_job();
    let checked = run("--check --output-format concise").does_its_job();
    assert_same_files(&sandbox.files(), &given, "after the diff and --check");
    sandbox.apply(&patch.bytes);
    let patched = sandbox.files();
    for created in patched.keys().filter(|path| !given.contains_key(*path)) {
        fs::remove_file(sandbox.root.join(created)).unwrap();
    }
    sandbox.lay_out(&given);
    let written = run("--write").does_its_job();

    let findings: Vec<String> = checked
        .out
        .replace(sandbox.top.to_str().unwrap(), "..")
        .lines()
        .map(Into::into)
        .collect();
    if is_updating() {
        case.expected = sandbox.files();
        case.expected
            .retain(|path, content| given.get(path) != Some(content));
        case.gone = given
            .keys()
            .filter(|path| !sandbox.root.join(path).exists())
            .cloned()
            .collect();
        case.findings.clone_from(&findings);
        case.write(path);
    }
    let mut expected: Files = given
        .clone()
        .into_iter()
        .chain(case.expected.clone())
        .collect();
    expected.retain(|path, _| !case.gone.iter().any(|gone| path.starts_with(gone)));
    assert_same_files(&sandbox.files(), &expected, "after --write");
    assert_same_files(&patched, &expected, "after applying the diff");
    assert_same_files(
        &read_tree(&sandbox.top.join("upstream")),
        &master_files,
        "in the master",
    );
    assert_eq!(findings, case.findings);
    for text in case.values("says") {
        assert!(
            checked.out.contains(text) || checked.err.contains(text),
            "no finding or note says {text:?}"
        );
    }
    for text in case.values("never says") {
        assert!(
            !checked.out.contains(text) && !checked.err.contains(text),
            "a finding or a note says {text:?}"
        );
    }

    // An edit is no option, and most are errors the second time.
    if arguments
        .first()
        .is_none_or(|first| !EDITS.contains(&first.as_str()))
    {
        advice::follow_each(&case);
        let left = kinds(&run("--check --output-format json").does_its_job());
        assert_eq!(
            left,
            case.values("left").map(Into::into).collect(),
            "what a second run reports"
        );
        assert_eq!(run("").does_its_job().out, "", "a second run");
    }
    let status = i32::from(case.values("left").any(|left| left.starts_with("error")));
    assert_eq!(patch.status, Some(status), "the status of the diff");
    assert_eq!(written.status, Some(status), "the status of --write");
    assert_eq!(
        checked.status,
        Some(if expected == given { status } else { 1 }),
        "the status of --check"
    );
    if arguments.is_empty() {
        assert_new_headers_are_true(&given, &case.expected);
    }
}

/// The severity and the rule of each finding.
fn kinds(ran: &Ran) -> BTreeSet<String> {
    let kind = |finding: &serde_json::Value| {
        format!("{} {}", finding["severity"], finding["rule"]).replace('"', "")
    };
    ran.findings().iter().map(kind).collect()
}

fn assert_new_headers_are_true(given: &Files, changed: &Files) {
    for (path, content) in changed {
        let old = String::from_utf8_lossy(given.get(path).map_or(&[], Vec::as_slice));
        let new = String::from_utf8_lossy(content);
        if new.contains("# Uses GLEP 84 format") && !old.to_lowercase().contains("uses glep") {
            assert_eq!(glep84::check(&new), Ok(()), "{}", path.display());
        }
    }
}
