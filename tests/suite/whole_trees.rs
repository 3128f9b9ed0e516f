//! What holds for any overlay, with any subset of the rules in either style, and with any edits.

use std::collections::BTreeSet;

use crate::commits::assert_clean;
use crate::generate::Dice;
use crate::generate_trees::{PACKAGES, package_name};
use crate::support::*;

/// `PACKAGE` stands for one of the overlay's.
const EDITS: [&str; 21] = [
    "maintainer add dov@example.org",
    "maintainer add cy@example.org --first --proxied --name Cy",
    "maintainer set python@gentoo.org",
    "maintainer drop ann@example.org",
    "maintainer rename bob@example.org cy@example.org",
    "flag add a Uses<dev-libs/openssl>& PACKAGE",
    "flag drop b",
    "upstream add https://github.com/example/new PACKAGE",
    "upstream drop github",
    "upstream set doc https://example.org/?a&b PACKAGE",
    "upstream set bugs-to bugs@example.org PACKAGE",
    "mask add PACKAGE --reason Broken.",
    "mask add PACKAGE --reason Dead. --bug 900200 --removal 2099-01-01",
    "mask drop a/b",
    "mask add PACKAGE --flag new --file profiles/base/package.use.mask --reason Broken.",
    "mask add --flag new --file profiles/base/use.force --reason Needed.",
    "mask add app-misc/p2 --removal 2099-02-01 --file profiles/base/package.mask",
    "flag rename a renamed PACKAGE",
    "maintainer add eve@example.org --maintainer ann@example.org",
    "move app-misc/p1 dev-libs/moved --pn old",
    "remove PACKAGE --force",
];

fn rule_names() -> Vec<String> {
    let list = Sandbox::empty().run("rules").exits(0).out;
    list.lines()
        .map(|line| line.split(' ').next().unwrap().into())
        .collect()
}

fn go_back(sandbox: &Sandbox) {
    sandbox.git("reset -q --hard && git clean -qfd");
}

/// The diff, the write and the commits give the same tree, and a second run changes nothing. Tells
/// whether the first did. The sandbox is left at the commits.
#[track_caller]
fn assert_modes_agree(sandbox: &Sandbox, command: &str, commit_by: &str) -> bool {
    let before = sandbox.files();
    let shown = sandbox
        .run(command)
        .exits_with_one_of(&[0, 1, 2])
        .omits("[internal]");
    assert_same_files(
        &sandbox.files(),
        &before,
        &format!("after showing {command}"),
    );
    sandbox.apply(&shown.bytes);
    let patched = sandbox.files();

    go_back(sandbox);
    let written = sandbox
        .run(&format!("{command} --write"))
        .exits_with_one_of(&[0, 1, 2]);
    assert_same_files(
        &sandbox.files(),
        &patched,
        &format!("after {command} --write"),
    );

    go_back(sandbox);
    let committed = sandbox
        .run(&format!("{command} --commit --commit-by {commit_by}"))
        .exits_with_one_of(&[0, 1, 2]);
    assert_same_files(
        &sandbox.files(),
        &patched,
        &format!("after {command} --commit"),
    );
    assert_clean(sandbox);
    assert_eq!(
        [written.status, committed.status],
        [shown.status; 2],
        "{command}"
    );

    assert_eq!(
        sandbox.run(command).exits_with_one_of(&[0, 1, 2]).out,
        "",
        "a second run of {command}"
    );
    for (path, manifest) in patched
        .iter()
        .filter(|(path, _)| path.ends_with("Manifest"))
    {
        if let Some(metadata) = patched.get(&path.with_file_name("metadata.xml")) {
            assert!(
                manifest.ends_with(manifest_line(metadata).as_bytes()),
                "{command}: {path:?}"
            );
        }
    }
    patched != before
}

#[test]
fn no_rule_means_no_change() {
    let sandbox = Dice::new(500).overlay();
    for style in ["canonical", "lenient"] {
        let command = format!("--ignore all --style {style}");
        sandbox.run(&command).does_its_job();
        assert!(!assert_modes_agree(&sandbox, &command, "run"));
    }
}

#[test]
fn the_modes_agree_for_any_rules_in_either_style() {
    let all = rule_names();
    let mut silent: BTreeSet<&String> = all.iter().collect();
    for round in 0..16 {
        let dice = &mut Dice::new(600 + round);
        let sandbox = dice.overlay();
        // The first rounds have every rule, and the others fewer and fewer.
        let mut rules: Vec<&str> = all.iter().map(String::as_str).collect();
        rules.retain(|&rule| {
            rule == "xml-syntax" || dice.below(20) >= (round as usize).saturating_sub(3)
        });
        let command = format!(
            "--select {} --style {} {} {}",
            rules.join(","),
            ["canonical", "lenient"][round as usize % 2],
            ["--unsafe-fixes", ""][round as usize / 2 % 2],
            dice.pick("||--indent 2|--unmapped-herds drop|--allow-removal-without-bug"),
        );
        let check = sandbox.run(&format!("{command} --check --output-format json"));
        for finding in check.does_its_job().findings() {
            silent.retain(|&rule| finding["rule"] != *rule);
        }
        assert_modes_agree(&sandbox, &command, dice.pick("package|category|rule|run"));
    }
    assert!(
        silent.is_empty(),
        "the generated overlays give these nothing to find: {silent:?}"
    );
}

#[test]
fn the_modes_agree_for_any_edits_in_any_order() {
    let mut without_effect = BTreeSet::from(EDITS);
    for round in 0..6 {
        let dice = &mut Dice::new(700 + round);
        let sandbox = dice.overlay();
        let mut edits = Vec::from(EDITS);
        // Each round leaves out a few.
        while edits.len() > round as usize {
            let edit = edits.swap_remove(dice.below(edits.len()));
            let command = edit.replace("PACKAGE", &package_name(dice.below(PACKAGES)));
            if assert_modes_agree(&sandbox, &command, dice.pick("package|category|run")) {
                without_effect.remove(edit);
            }
        }
        assert_modes_agree(
            &sandbox,
            dice.pick("--style lenient|--select all --unsafe-fixes"),
            "rule",
        );
    }
    assert!(
        without_effect.is_empty(),
        "these never changed a file: {without_effect:?}"
    );
}

#[test]
#[ignore = "needs the binary of the last release"]
fn what_the_baseline_left_clean_is_still_clean() {
    const FILES: usize = 1000;
    let dice = &mut Dice::new(800);
    let sandbox = dice.overlay();
    for number in 0..FILES {
        sandbox
            .write(format!("a/p{number}/metadata.xml"), dice.metadata())
            .write(format!("profiles/p{number}/package.mask"), dice.mask());
    }
    let unclean = baseline::assert_what_was_clean_stays_clean(&sandbox);
    assert!(
        2 * FILES - unclean > 300,
        "{unclean} files were left with a finding"
    );
}

#[test]
#[ignore = "needs the binary of the last release"]
fn with_the_baseline_s_init_what_was_clean_is_still_clean() {
    for seed in 810..820 {
        let sandbox = Dice::new(seed).overlay();
        baseline::run(&sandbox, "init");
        assert!(sandbox.read("metadata/glepfix.toml").contains("ebuild"));
        baseline::assert_what_was_clean_stays_clean(&sandbox);
    }
}

#[test]
#[ignore = "needs the binary of the last release"]
fn each_exception_is_a_fault_that_the_baseline_overlooks() {
    for fault in baseline::OVERLOOKED {
        let sandbox = Sandbox::new();
        for (path, content) in fault.example {
            sandbox.write(path, content);
        }
        baseline::run(&sandbox, "--write --extend-select ebuild,profile");
        let check = "--check --extend-select ebuild,profile --output-format concise";
        assert_eq!(
            baseline::run(&sandbox, check).out,
            "",
            "{:?}",
            fault.example
        );
        let now = sandbox.run(check).does_its_job();
        assert!(
            now.out.lines().any(|line| fault.is_reported_by(line)),
            "{:?} gives {}",
            fault.example,
            now.out
        );
    }
}
