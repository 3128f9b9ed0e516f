//! The targets that take a file through the whole engine.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use crate::engine::{self, Job, OldFindings, Origin, Outcome};
use crate::facts::{Facts, Sources};
use crate::files::kind::classify;
use crate::files::target::Selected;
use crate::files::tree::{Tree, TreeKind};
use crate::rules;
use crate::settings::{Choices, Config, Settings, UnsafeFixes};
use crate::store::{Disk, Store};
use crate::syntax::xml::Node;
use crate::syntax::{self, after_bom};
use crate::view::options::{HerdChoice, Strictness};

const VARIANTS: usize = 8;

pub(super) const METADATA: &str = "app-misc/hello/metadata.xml";

/// The example overlay, with the fuzz crate's stand-in for `::gentoo` as its master.
pub(super) static FACTS: LazyLock<Facts> = LazyLock::new(|| {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let store: Arc<dyn Store> = Arc::new(Disk);
    let sources = Sources {
        masters: vec![project.join("tests/fuzz/master")],
        ..Sources::default()
    };
    let tree = Tree {
        root: project.join("docs/example"),
        kind: TreeKind::Repository,
        ..Tree::default()
    };
    Facts::load(&store, &tree, sources).unwrap()
});

static SETTINGS: LazyLock<Vec<Settings>> = LazyLock::new(|| (0..VARIANTS).map(settings).collect());

/// Variant 0 has the default rules, variant 1 has all rules with their unsafe fixes, and the other
/// variants have subsets of the rules.
fn settings(variant: usize) -> Settings {
    let mut choices = Choices::default();
    if variant > 0 {
        let mut selected = Vec::new();
        for (index, rule) in rules::all().enumerate() {
            let scattered = (index * 7 + variant * 3 + index * variant / 2) % 5;
            if variant == 1 || scattered < 3 {
                selected.push(rule.name.parse().unwrap());
            }
        }
        choices.select = Some(selected);
    }
    if variant % 2 == 1 {
        choices.unsafe_fixes = Some(UnsafeFixes::All);
    }
    if variant % 4 == 1 {
        choices.unmapped_herds = Some(vec![HerdChoice::Address, HerdChoice::Drop]);
    }
    if variant % 4 == 3 {
        choices.style = Some(Strictness::Lenient);
    }
    if variant % 4 == 2 || variant == 5 {
        choices.style = Some(Strictness::Strict);
    }
    choices.allow_removal_without_bug = variant % 3 == 2;
    Settings::new(Config::default(), &choices)
}

/// Asserts that the engine reports no internal error, that every finding's position is in the text, and
/// that a second run changes nothing. Returns the new text, or `None` if the file is unchanged.
pub(super) fn assert_settles_with(settings: &Settings, bytes: &[u8], path: &str) -> Option<String> {
    let path = Path::new(path);
    let job = Job {
        path,
        kind: classify(path).unwrap(),
        facts: &FACTS,
        settings,
        strictness: settings.strictness(),
        is_new: false,
        has_all_updates: true,
        selected: Selected::Named,
        old_findings: OldFindings::None,
        edit: None,
        rules: None,
        keeps_step_contents: false,
    };
    let first = engine::run(bytes, job).unwrap();
    assert_sound_findings(&first);
    let rewritten = first.rewritten.as_ref()?;
    let text = &rewritten.text;
    let second = engine::run(&rewritten.bytes, job).unwrap();
    assert!(second.rewritten.is_none(), "a second run changes {text:?}");
    assert_eq!(
        count_remaining(&second),
        count_remaining(&first),
        "a second run reports otherwise on {text:?}"
    );
    Some(rewritten.text.clone())
}

fn count_remaining(outcome: &Outcome) -> usize {
    outcome
        .diagnostics
        .iter()
        .filter(|found| !found.is_planned())
        .count()
}

fn assert_settles(bytes: &[u8], path: &str) {
    for variant in [0, 1 + bytes.len() % (VARIANTS - 1)] {
        assert_settles_with(&SETTINGS[variant], bytes, path);
    }
}

fn assert_sound_findings(outcome: &Outcome) {
    for finding in &outcome.diagnostics {
        assert_ne!(finding.origin, Origin::Internal, "{}", finding.message);
        let start = finding.at.original.start;
        assert!(
            outcome.original.is_char_boundary(start),
            "{start} is no place in the text: {}",
            finding.message
        );
    }
}

fn assert_children_tile(node: Node) {
    let mut done = node.inner_span().start;
    for child in node.children() {
        assert_eq!(child.span().start, done);
        done = child.span().end;
    }
    assert_eq!(done, node.inner_span().end);
}

pub(super) fn xml(bytes: &[u8]) {
    if let Ok(text) = std::str::from_utf8(bytes)
        && let Ok(document) = syntax::xml::parse(text)
    {
        assert_children_tile(document.top());
        for element in document
            .top()
            .descendants()
            .filter(|node| node.is_element())
        {
            assert_children_tile(element);
        }
    }
    assert_settles(bytes, METADATA);
}

pub(super) fn mask(bytes: &[u8]) {
    if let Ok(text) = std::str::from_utf8(bytes)
        && let Ok(file) = syntax::mask::parse(text)
    {
        let lines: String = file.lines.iter().map(|line| line.whole.of(text)).collect();
        assert_eq!(lines, text[after_bom(text)..]);
    }
    assert_settles(bytes, "profiles/package.mask");
}

pub(super) fn updates(bytes: &[u8]) {
    assert_settles_with(&SETTINGS[1], bytes, "profiles/updates/1Q-2025");
}

/// Checks that the result differs from the input only in whole package names.
pub(super) fn references(bytes: &[u8]) {
    for path in ["app-misc/hello/hello-1.ebuild", "sets/all"] {
        let Some(text) = assert_settles_with(&SETTINGS[1], bytes, path) else {
            continue;
        };
        let ascii = |text: &str| {
            text.replace(|character: char| !character.is_ascii(), "")
                .replace("net-libs/newname", "net-libs/oldname")
        };
        assert_eq!(ascii(&text), ascii(&String::from_utf8_lossy(bytes)));
    }
}

/// Checks that a file is either left unchanged, or repaired to well-formed XML.
pub(super) fn repair(bytes: &[u8]) {
    static ONLY_REPAIR: LazyLock<Settings> = LazyLock::new(|| {
        let choices = Choices {
            select: Some(vec!["xml-syntax".parse().unwrap()]),
            unsafe_fixes: Some(UnsafeFixes::All),
            ..Choices::default()
        };
        Settings::new(Config::default(), &choices)
    });
    let Some(repaired) = assert_settles_with(&ONLY_REPAIR, bytes, METADATA) else {
        return;
    };
    assert!(syntax::xml::parse(&repaired).is_ok(), "{repaired:?}");
}

/// The input is run as each of the three forms of a sister file of `package.mask`.
pub(super) fn sister(bytes: &[u8]) {
    for path in [
        "profiles/package.unmask",
        "profiles/base/package.use.mask",
        "profiles/use.force",
    ] {
        for variant in [1, 2 + bytes.len() % (VARIANTS - 2)] {
            assert_settles_with(&SETTINGS[variant], bytes, path);
        }
    }
}
