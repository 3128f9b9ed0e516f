//! Runs `snapshots/*.txt`. `UPDATE_SNAPSHOTS=1 cargo test` rewrites their results and findings.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::support::case::Case;
use crate::support::*;

fn paths() -> Vec<PathBuf> {
    let all = std::fs::read_dir(Path::new(PROJECT).join("snapshots"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    all.filter(|path| !path.ends_with("base.txt")).collect()
}

fn check(path: &Path) {
    let (mut case, sandbox, name) = (
        Case::read(path),
        Sandbox::without_master(),
        path.file_name().unwrap().display(),
    );
    let (arguments, has_master) = (case.arguments(), case.values("master").next().is_none());
    let run = |mode: &str| {
        let master = if has_master {
            "--master ../upstream"
        } else {
            ""
        };
        Ran::of(
            sandbox
                .glepfix("")
                .args(&arguments)
                .args(mode.split_whitespace())
                .args(master.split_whitespace()),
            b"",
        )
    };
    sandbox.lay_out(&case.given);
    let (given, master) = (sandbox.files(), read_tree(&sandbox.top.join("upstream")));
    let (patch, checked) = (run(""), run("--check --output-format concise"));
    assert_same_files(
        &sandbox.files(),
        &given,
        &format!("{name}: after the diff and --check"),
    );
    sandbox.apply(&patch.bytes);
    let patched = sandbox.files();
    sandbox.lay_out(&given);
    let written = run("--write");

    let findings: Vec<String> = checked
        .out
        .replace(sandbox.top.to_str().unwrap(), "..")
        .lines()
        .map(Into::into)
        .collect();
    if is_updating() {
        case.expected = sandbox
            .files()
            .into_iter()
            .filter(|(path, content)| given.get(path) != Some(content))
            .collect();
        case.findings.clone_from(&findings);
        case.write(path);
    }
    let expected: Files = given
        .clone()
        .into_iter()
        .chain(case.expected.clone())
        .collect();
    assert_same_files(
        &sandbox.files(),
        &expected,
        &format!("{name}: after --write"),
    );
    assert_same_files(
        &patched,
        &expected,
        &format!("{name}: after applying the diff"),
    );
    assert_same_files(
        &read_tree(&sandbox.top.join("upstream")),
        &master,
        &format!("{name}: in the master"),
    );
    assert_eq!(findings, case.findings, "{name}");
    if arguments.first().is_none_or(|first| first != "maintainer") {
        let describe = |finding: &serde_json::Value| {
            format!("{} {}", finding["severity"], finding["rule"]).replace('"', "")
        };
        let left: BTreeSet<String> = run("--check --output-format json")
            .findings()
            .iter()
            .map(describe)
            .collect();
        assert_eq!(
            left,
            case.values("left").map(Into::into).collect(),
            "{name}: what a second run reports"
        );
        assert_eq!(run("").out, "", "{name}: a second run");
    }
    let status = i32::from(case.values("left").any(|left| left.starts_with("error")));
    assert_eq!(
        [patch.status, written.status, checked.status],
        [status, status, status.max((expected != given).into())].map(Some),
        "{name}"
    );

    let had_header = |path| {
        given.get(path).is_some_and(|old| {
            String::from_utf8_lossy(old)
                .to_lowercase()
                .contains("uses glep")
        })
    };
    for (mask, content) in case
        .expected
        .iter()
        .filter(|(path, _)| arguments.is_empty() && !had_header(*path))
    {
        let text = String::from_utf8_lossy(content);
        if text.contains("# Uses GLEP 84 format") {
            assert_eq!(glep84::check(&text), Ok(()), "{name}: {}", mask.display());
        }
    }
}

#[test]
fn every_snapshot_holds() {
    paths().par_iter().for_each(|path| check(path));
}

#[test]
fn every_rule_has_a_snapshot() {
    let all: String = paths()
        .iter()
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    for rule in Sandbox::empty()
        .run("rules")
        .out
        .lines()
        .filter_map(|line| line.split(' ').next())
    {
        assert!(
            is_updating() || all.contains(&format!("[{rule}] ")),
            "no snapshot has a finding of {rule}"
        );
    }
}

#[test]
fn the_independent_checker_refuses_what_glep_84_forbids() {
    let good = "# Uses GLEP 84 format\n\n# Ada Quill <ada@example.org> (2024-03-09)\n# Broken.\n# Removal on 2024-04-08.  Bug #1.\na/b\n";
    assert_eq!(glep84::check(good), Ok(()));
    let long = "word ".repeat(20) + "end.";
    for (from, to) in [
        ("Uses", "uses"),
        ("2024-03-09", "9 Mar 2024"),
        ("# Broken.\n", ""),
        ("# Broken", "#Broken"),
        ("Broken.", &long),
        ("  Bug #1.", ""),
        ("a/b", "a/b\n# note"),
        ("a/b", "b"),
    ] {
        assert!(glep84::check(&good.replace(from, to)).is_err(), "{to}");
    }
}
