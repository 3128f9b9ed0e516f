//! What the fuzz targets in `tests/fuzz` call. Each function panics if the input breaks a promise.

use std::path::Path;
use std::sync::LazyLock;

use crate::engine::{self, INTERNAL, Job};
use crate::repo::target::{FileKind, Place};
use crate::repo::{Facts, Sources};
use crate::rules::REGISTRY;
use crate::rules::support::options::HerdChoice;
use crate::settings::{Choices, Config, Settings, UnsafeFixes};
use crate::syntax::position::Locator;
use crate::syntax::xml::{Kind, Node};
use crate::syntax::{self, after_bom};

/// The example overlay, with the fuzz crate's stand-in for ::gentoo as its master.
static FACTS: LazyLock<Facts> = LazyLock::new(|| {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let sources = Sources {
        masters: vec![project.join("tests/fuzz/master")],
        ..Sources::default()
    };
    Facts::load(Some(&project.join("docs/example")), sources).unwrap()
});

/// The default rules; all rules with their unsafe fixes; and subsets of them.
static SETTINGS: LazyLock<Vec<Settings>> = LazyLock::new(|| {
    let settings = |variant: usize| {
        let is_on =
            |index: usize| variant == 1 || (index * 7 + variant * 3 + index * variant / 2) % 5 < 3;
        let rules = REGISTRY
            .iter()
            .enumerate()
            .filter(|&(index, _)| is_on(index))
            .map(|(_, rule)| rule.name.parse().unwrap());
        let choices = Choices {
            select: (variant > 0).then(|| rules.collect()),
            unsafe_fixes: (variant % 2 == 1).then_some(UnsafeFixes::All),
            unmapped_herds: (variant % 4 == 1).then(|| vec![HerdChoice::Address, HerdChoice::Drop]),
            allow_removal_without_bug: variant % 3 == 2,
            ..Choices::default()
        };
        Settings::new(Config::default(), &choices).0
    };
    (0..8).map(settings).collect()
});

/// No rule fails, every position is in the text, and a second run changes nothing.
fn settles(bytes: &[u8], path: &str, kind: FileKind) {
    for settings in [
        &SETTINGS[0],
        &SETTINGS[1 + bytes.len() % (SETTINGS.len() - 1)],
    ] {
        let job = Job {
            root: Path::new(""),
            path: Path::new(path),
            kind,
            facts: &FACTS,
            settings,
            keeps_steps: false,
        };
        let first = engine::run(bytes, job).unwrap();
        for finding in first.fixed.iter().chain(&first.remaining) {
            assert_ne!(finding.rule, INTERNAL, "{}", finding.message);
            assert!(
                Locator::new(&first.original)
                    .locate(finding.original.start)
                    .line_start
                    <= first.original.len()
            );
        }
        if let Some(rewritten) = first.rewritten {
            let again = engine::run(&rewritten.bytes, job).unwrap();
            assert_eq!(
                again.rewritten.map(|again| again.text),
                None,
                "a second run changes {:?}",
                rewritten.text
            );
            assert_eq!(
                again.remaining.len(),
                first.remaining.len(),
                "a second run reports otherwise on {:?}",
                rewritten.text
            );
        }
    }
}

fn assert_children_tile(node: Node) {
    let end = node
        .children()
        .fold(node.inner_span().start, |done, child| {
            assert_eq!(child.span().start, done);
            child.span().end
        });
    assert_eq!(end, node.inner_span().end);
}

pub fn xml(bytes: &[u8]) {
    if let Some(document) = std::str::from_utf8(bytes)
        .ok()
        .and_then(|text| syntax::xml::parse(text).ok())
    {
        assert_children_tile(document.top());
        document
            .top()
            .descendants()
            .filter(|node| node.kind() == Kind::Element)
            .for_each(assert_children_tile);
    }
    settles(
        bytes,
        "app-misc/hello/metadata.xml",
        FileKind::Metadata(Place::Package),
    );
}

pub fn mask(bytes: &[u8]) {
    if let Some(file) = std::str::from_utf8(bytes)
        .ok()
        .and_then(|text| syntax::mask::parse(text).ok())
    {
        let lines: String = file
            .lines
            .iter()
            .map(|line| line.whole.of(file.source))
            .collect();
        assert_eq!(lines, file.source[after_bom(file.source)..]);
    }
    settles(bytes, "profiles/package.mask", FileKind::Mask);
}

pub fn atom(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (first, second) = text.split_once(' ').unwrap_or((&text, "1"));
    if let Ok(atom) = syntax::atom::Atom::parse(first) {
        assert_eq!(atom.name_span.of(first), atom.name);
        if let Some((one, other)) = atom.version.zip(syntax::version::Version::parse(second)) {
            assert_eq!(one.compare(other), other.compare(one).reverse());
            assert!(
                one.compare(other).is_ne()
                    || atom.admits(other) == atom.admits(one)
                    || atom.has_glob
            );
        }
    }
}

pub fn layout_conf(bytes: &[u8]) {
    let parsed = syntax::conf::parse_key_values(&String::from_utf8_lossy(bytes));
    assert!(
        parsed
            .values
            .iter()
            .all(|(key, value)| !key.contains('=') && !value.contains(['#', '\n', '\r']))
    );
}

pub fn repos_conf(bytes: &[u8]) {
    let mut conf = syntax::conf::ReposConf::default();
    conf.add(&String::from_utf8_lossy(bytes));
    assert!(
        conf.location("gentoo")
            .is_none_or(|location| !location.contains('\n'))
    );
}

pub fn updates(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for (old, new) in syntax::updates::parse(&text).moves {
        assert!(
            [old, new]
                .iter()
                .all(|name| name.split('/').count() == 2 && !name.starts_with(['.', '/']))
        );
    }
    assert_eq!(syntax::updates::order(&text).2, text);
}

pub fn manifest(bytes: &[u8]) {
    if let Ok(Some(once)) = syntax::manifest::updated(bytes, b"content") {
        assert_eq!(syntax::manifest::updated(&once, b"content"), Ok(Some(once)));
    }
}

#[cfg(test)]
mod tests {
    /// The seeds, and every input with which the fuzzer has found a fault.
    #[test]
    fn the_kept_inputs_pass() {
        let targets = [
            ("xml", super::xml as fn(&[u8])),
            ("mask", super::mask),
            ("atom", super::atom),
            ("layout_conf", super::layout_conf),
            ("repos_conf", super::repos_conf),
            ("updates", super::updates),
            ("manifest", super::manifest),
        ];
        for (name, target) in targets {
            let inputs = std::fs::read_dir(format!(
                "{}/tests/fuzz/inputs/{name}",
                env!("CARGO_MANIFEST_DIR")
            ))
            .unwrap();
            assert_ne!(
                inputs
                    .map(|input| target(&std::fs::read(input.unwrap().path()).unwrap()))
                    .count(),
                0,
                "{name}"
            );
        }
    }
}
