//! What holds for any overlay, with any subset of the rules in any style, and with any edits.

use std::collections::BTreeSet;

use crate::apply::commits::assert_clean;
use crate::support::generate::Dice;
use crate::support::generate_trees::{PACKAGES, package_name};
use crate::support::*;

/// Each with the kinds of row that a review may show for it. `PACKAGE` stands for one of the overlay's.
#[rustfmt::skip]
const EDITS: [(&str, &str); 28] = [
    ("maintainer add dov@example.org", "maintainer-added assignee text other"),
    ("maintainer add cy@example.org --first --proxied --name Cy", "maintainer-added assignee text other"),
    ("maintainer add eve@example.org --maintainer ann@example.org", "maintainer-added text"),
    ("maintainer set python@gentoo.org", "assignee maintainer-added maintainer-removed herd-removed herd-converted text other"),
    ("maintainer drop ann@example.org", "maintainer-removed assignee orphaned text other"),
    ("maintainer rename bob@example.org cy@example.org", "maintainer-removed maintainer-added assignee text other"),
    ("flag add a Uses<dev-libs/openssl>& PACKAGE", "flag reference text other"),
    ("flag drop b", "flag other"),
    ("flag rename a renamed", "flag profile-line"),
    ("upstream add https://github.com/example/new PACKAGE", "upstream text other"),
    ("upstream drop github", "upstream other"),
    ("upstream set doc https://example.org/?a&b PACKAGE", "upstream text other"),
    ("upstream set bugs-to bugs@example.org PACKAGE", "upstream text other"),
    ("mask add PACKAGE --reason Broken.", "masked"),
    ("mask add PACKAGE --reason Dead. --bug 900200 --removal 2099-01-01", "masked removal-date"),
    ("mask add PACKAGE --with app-misc/p2 --file profiles/base/package.mask", "masked removal-date"),
    ("mask add app-misc/p2 --removal 2099-02-01 --file profiles/base/package.mask", "removal-date"),
    ("mask add app-misc/p2 --bug 900300 --file profiles/base/package.mask", "text"),
    ("mask add app-misc/p2 --reason Other. --file profiles/base/package.mask", "text removal-date other"),
    ("mask add PACKAGE --flag new --file profiles/base/package.use.mask --reason Broken.", "profile-line"),
    ("mask add --flag new --file profiles/base/use.force --reason Needed.", "profile-line"),
    ("mask drop a/b", "unmasked"),
    ("move app-misc/p1 dev-libs/moved --pn old", "package-moved masked unmasked removal-date profile-line reference other"),
    ("move app-misc/p4 app-misc/other --pn new --force", "package-moved profile-line other"),
    ("remove PACKAGE --force", "package-removed unmasked profile-line other"),
    ("remove --due --closes", "package-removed unmasked profile-line other"),
    ("remove app-misc/p2 --keep-mask --force", "package-removed removal-date text profile-line"),
    ("remove app-misc/p3 --moved-to dev-libs/libbar --force", "package-removed profile-line"),
];

/// The kinds of row that a review may show for a rule's fixes. The other rules change only layout.
#[rustfmt::skip]
const EFFECTS_OF_RULES: [(&str, &str); 24] = [
    ("missing-file", "text other"),
    ("schema", "flag upstream other"),
    ("obsolete", "upstream other text"),
    ("empty-element", "other"),
    ("restrict", "flag other"),
    ("herd", "herd-converted herd-removed assignee orphaned other"),
    ("maintainer-needed", "text"),
    ("maintainer-type", "typed-person typed-project"),
    ("proxied", "other"),
    ("remote-id", "upstream other"),
    ("pkg-ref", "reference"),
    ("pkg-markup", "reference"),
    ("duplicate-element", "other"),
    ("ebuild-remote-id", "upstream other"),
    ("ebuild-unused-flag", "flag other"),
    ("ebuild-repeated-text", "text flag other"),
    ("mask-layout", "text removal-date"),
    ("mask-removal", "removal-date text"),
    ("profile-moved", "masked unmasked removal-date profile-line other"),
    ("profile-stale", "unmasked masked profile-line text"),
    ("use-stale", "profile-line text"),
    ("updates-syntax", "profile-line"),
    ("updates-chain", "profile-line other"),
    ("updates-stale", "profile-line"),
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

/// A review of the work tree accounts for each file that has changed, and shows only the `allowed`
/// kinds of row. Gives the number of files that differ only in layout.
#[track_caller]
fn assert_review_explains(sandbox: &Sandbox, before: &Files, command: &str, allowed: &str) -> u64 {
    let after = sandbox.files();
    let mut changed: BTreeSet<_> = before.keys().chain(after.keys()).collect();
    changed.retain(|path| before.get(*path) != after.get(*path));
    let review = sandbox.run("review --output-format json").exits(0).json();
    assert_eq!(review["files"], changed.len(), "{command}");

    let mut in_rows = BTreeSet::new();
    for row in review["changes"].as_array().unwrap() {
        let paths = row["paths"].as_array().unwrap().iter();
        let paths: Vec<&str> = paths.map(|path| path.as_str().unwrap()).collect();
        assert!(
            allowed.split(' ').any(|kind| row["kind"] == kind),
            "{command} gives {row}\n{}",
            sandbox.git(&format!("diff -U20 -- {}", paths[0]))
        );
        in_rows.extend(paths);
    }
    let [layout_only, renewed, not_compared] = ["layout_only", "renewed_manifests", "not_compared"]
        .map(|key| review[key].as_u64().unwrap());
    assert_eq!(
        in_rows.len() as u64 + layout_only + renewed + not_compared,
        changed.len() as u64,
        "{command}: {review}"
    );
    layout_only
}

/// The kinds of row that some rules may cause together.
fn effects_of(rules: &[&str], options: &str) -> String {
    let mut effects = Vec::new();
    for (rule, kinds) in EFFECTS_OF_RULES {
        if rules.contains(&rule) {
            effects.push(kinds);
        }
    }
    if options.contains("--unsafe-fixes") {
        // A repaired file had no meaning before.
        effects.push("unreadable");
    }
    effects.join(" ")
}

struct Outcome {
    has_changed: bool,
    layout_only: u64,
}

/// The diff, the write and the commits give the same tree, a review of it shows only the `allowed`
/// kinds of row, and a second run changes nothing. The sandbox is left at the commits.
#[track_caller]
fn assert_modes_agree(sandbox: &Sandbox, command: &str, commit_by: &str, allowed: &str) -> Outcome {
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
    let restore = || {
        if patched != before {
            go_back(sandbox);
        }
    };

    restore();
    let written = sandbox
        .run(&format!("{command} --write"))
        .exits_with_one_of(&[0, 1, 2]);
    assert_same_files(
        &sandbox.files(),
        &patched,
        &format!("after {command} --write"),
    );

    let layout_only = assert_review_explains(sandbox, &before, command, allowed);

    restore();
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
    Outcome {
        has_changed: patched != before,
        layout_only,
    }
}

#[test]
fn no_rule_means_no_change() {
    let sandbox = Dice::new(500).overlay();
    for style in ["canonical", "lenient"] {
        let command = format!("--ignore all --style {style}");
        sandbox.run(&command).does_its_job();
        assert!(!assert_modes_agree(&sandbox, &command, "run", "").has_changed);
    }
}

#[test]
fn the_modes_agree_for_any_rules_in_any_style() {
    let all = rule_names();
    let mut silent: BTreeSet<&String> = all.iter().collect();
    for round in 0..18 {
        let dice = &mut Dice::new(600 + round);
        let sandbox = dice.overlay();
        // The first rounds have every rule, and the others fewer and fewer.
        let mut rules: Vec<&str> = all.iter().map(String::as_str).collect();
        rules.retain(|&rule| {
            rule == "xml-syntax" || dice.below(20) >= (round as usize).saturating_sub(5)
        });
        let command = format!(
            "--select {} --style {} {} {}",
            rules.join(","),
            ["canonical", "lenient", "strict"][round as usize % 3],
            ["--unsafe-fixes", ""][round as usize / 3 % 2],
            dice.pick("||--indent 2|--unmapped-herds drop|--allow-removal-without-bug"),
        );
        let check = sandbox.run(&format!("{command} --check --output-format json"));
        for finding in check.does_its_job().findings() {
            silent.retain(|&rule| finding["rule"] != *rule);
        }
        let commit_by = dice.pick("package|category|rule|run");
        assert_modes_agree(&sandbox, &command, commit_by, &effects_of(&rules, &command));
    }
    assert!(
        silent.is_empty(),
        "the generated overlays give these nothing to find: {silent:?}"
    );
}

#[test]
fn a_review_shows_for_each_rule_only_what_that_rule_is_about() {
    for round in rounds(2) {
        let sandbox = Dice::new(650 + round).overlay();
        // After the repairs, a review can read what the other rules change.
        sandbox
            .run("--commit --commit-by run --select xml-syntax --unsafe-fixes")
            .does_its_job();
        let before = sandbox.files();
        for rule in rule_names() {
            let command = format!("--write --select {rule} --unsafe-fixes --unmapped-herds drop");
            sandbox.run(&command).does_its_job();
            assert_review_explains(&sandbox, &before, &command, &effects_of(&[&rule], ""));
            go_back(&sandbox);
        }
    }
}

#[test]
fn the_modes_agree_for_any_edits_in_any_order() {
    let mut without_effect = BTreeSet::from(EDITS.map(|(edit, _)| edit));
    for round in rounds(6) {
        let dice = &mut Dice::new(700 + round);
        let sandbox = dice.overlay();
        let overdue = "mask add app-misc/p5 --reason Dead. --bug 900400 --removal 30 --commit";
        sandbox
            .shell(&format!("SOURCE_DATE_EPOCH=1700000000 glepfix {overdue}"))
            .exits_with_one_of(&[0, 1, 2]);
        let mut edits = Vec::from(EDITS);
        // Each round leaves out a few.
        while edits.len() > round as usize {
            let (edit, allowed) = edits.swap_remove(dice.below(edits.len()));
            let command = edit.replace("PACKAGE", &package_name(dice.below(PACKAGES)));
            let outcome = assert_modes_agree(
                &sandbox,
                &command,
                dice.pick("package|category|run"),
                allowed,
            );
            assert_eq!(outcome.layout_only, 0, "{command} reformats a file");
            if outcome.has_changed {
                without_effect.remove(edit);
            }
        }
        let command = dice.pick("--style lenient|--style strict|--select all --unsafe-fixes");
        let allowed = effects_of(&EFFECTS_OF_RULES.map(|(rule, _)| rule), command);
        assert_modes_agree(&sandbox, command, "rule", &allowed);
    }
    assert!(
        without_effect.is_empty() || !is_thorough(),
        "these never changed a file: {without_effect:?}"
    );
}
