//! What the fuzz targets in `tests/fuzz` call. Each function panics if the input breaks a promise.

#![expect(clippy::missing_panics_doc, reason = "panicking is how these report")]

use std::path::Path;
use std::sync::{Arc, LazyLock};

use crate::engine::{self, Job, Origin, Outcome};
use crate::repo::store::{Disk, Store};
use crate::repo::target::{FileKind, Place};
use crate::repo::{Facts, Sources};
use crate::rules;
use crate::rules::data::tracker_urls::UrlReading;
use crate::rules::options::{HerdChoice, Strictness};
use crate::settings::{Choices, Config, Settings, UnsafeFixes};
use crate::syntax::atom::Atom;
use crate::syntax::ebuild::{Eclass, Identity};
use crate::syntax::updates::FileOrder;
use crate::syntax::version::Version;
use crate::syntax::xml::Node;
use crate::syntax::{self, after_bom, manifest};

const VARIANTS: usize = 8;

/// The example overlay, with the fuzz crate's stand-in for `::gentoo` as its master.
static FACTS: LazyLock<Facts> = LazyLock::new(|| {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let store: Arc<dyn Store> = Arc::new(Disk);
    let sources = Sources {
        masters: vec![project.join("tests/fuzz/master")],
        ..Sources::default()
    };
    Facts::load(&store, Some(&project.join("docs/example")), sources).unwrap()
});

static SETTINGS: LazyLock<Vec<Settings>> = LazyLock::new(|| (0..VARIANTS).map(settings).collect());

/// Variant 0 has the default rules, 1 has all with their unsafe fixes, and the others have subsets.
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
    choices.allow_removal_without_bug = variant % 3 == 2;
    Settings::new(Config::default(), &choices)
}

/// No guard trips, every position is in the text, and a second run changes nothing.
fn assert_settles(bytes: &[u8], path: &str, kind: FileKind) {
    for variant in [0, 1 + bytes.len() % (VARIANTS - 1)] {
        let job = Job {
            root: Path::new(""),
            path: Path::new(path),
            kind,
            facts: &FACTS,
            settings: &SETTINGS[variant],
            strictness: SETTINGS[variant].strictness(),
            is_new: false,
            edit: None,
            rules: None,
            keeps_step_contents: false,
        };
        let first = engine::run(bytes, job).unwrap();
        assert_sound_findings(&first);
        let Some(rewritten) = first.rewritten else {
            continue;
        };
        let text = &rewritten.text;
        let second = engine::run(&rewritten.bytes, job).unwrap();
        assert!(second.rewritten.is_none(), "a second run changes {text:?}");
        assert_eq!(
            second.remaining.len(),
            first.remaining.len(),
            "a second run reports otherwise on {text:?}"
        );
    }
}

fn assert_sound_findings(outcome: &Outcome) {
    for finding in outcome.fixed.iter().chain(&outcome.remaining) {
        assert_ne!(finding.origin, Origin::Internal, "{}", finding.message);
        let start = finding.original.start;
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

pub fn xml(bytes: &[u8]) {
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
    assert_settles(
        bytes,
        "app-misc/hello/metadata.xml",
        FileKind::Metadata(Place::Package),
    );
}

pub fn mask(bytes: &[u8]) {
    if let Ok(text) = std::str::from_utf8(bytes)
        && let Ok(file) = syntax::mask::parse(text)
    {
        let lines: String = file.lines.iter().map(|line| line.whole.of(text)).collect();
        assert_eq!(lines, text[after_bom(text)..]);
    }
    assert_settles(bytes, "profiles/package.mask", FileKind::Mask);
}

/// The input is an atom, and after a space a version.
pub fn atom(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (first, second) = text.split_once(' ').unwrap_or((&text, "1"));
    let Ok(atom) = Atom::parse(first) else { return };
    assert_eq!(atom.name_span.of(first), atom.name);
    if let Some(own) = atom.version
        && let Some(other) = Version::parse(second)
    {
        assert_eq!(own.compare(other), other.compare(own).reverse());
        if own.compare(other).is_eq() && !atom.has_glob {
            assert_eq!(atom.admits(other), atom.admits(own));
        }
    }
}

pub fn layout_conf(bytes: &[u8]) {
    let parsed = syntax::conf::parse_key_values(&String::from_utf8_lossy(bytes));
    for (key, value) in parsed.values {
        assert!(!key.contains('=') && !value.contains(['#', '\n', '\r']));
    }
}

pub fn repos_conf(bytes: &[u8]) {
    let mut conf = syntax::conf::ReposConf::default();
    conf.add(&String::from_utf8_lossy(bytes));
    assert!(
        conf.location("gentoo")
            .is_none_or(|location| !location.contains('\n'))
    );
}

/// The input is the content of a file of updates, and also the name of one.
pub fn updates(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for found in syntax::updates::parse(&text).moves {
        for name in [found.old, found.new] {
            assert!(name.split('/').count() == 2 && !name.starts_with(['.', '/']));
        }
    }
    // Any file comes after the earliest quarter, and one without a quarter after the latest.
    if !text.contains("Q-") {
        assert!(FileOrder::of(&text) > FileOrder::of("4Q-9999"));
    } else if !text.starts_with(['0', '+']) {
        assert!(FileOrder::of(&text) > FileOrder::of("0Q-0"));
    }
}

pub fn manifest(bytes: &[u8]) {
    if let Ok(once) = manifest::updated(bytes, b"content") {
        assert_eq!(manifest::lists_metadata(&once), manifest::is_thick(bytes));
        assert_eq!(manifest::updated(&once, b"content").as_ref(), Ok(&once));
    }
}

/// The input is an ebuild, and also the eclass `own` and a cache entry.
pub fn ebuild(bytes: &[u8]) {
    let source = String::from_utf8_lossy(bytes);
    let eclass = Arc::new(Eclass::new("own", bytes.into()));
    let find_eclass = |name: &str| (name == "own").then(|| Arc::clone(&eclass));
    let identity = Identity {
        category: "a",
        package: "b",
        version: Version::parse("1.2_rc3").unwrap(),
    };
    let values = syntax::ebuild::read(&source, identity, &find_eclass);
    assert!(values.known_flags().all(|flag| !flag.contains(['\0', ' '])));
    // No input holds its own checksum.
    assert!(syntax::ebuild::cache::read(&source, bytes, &find_eclass).is_none());
    for word in values.src_uri.known_words() {
        for tracker in rules::data::trackers::TRACKERS {
            if let UrlReading::Identifier(identifier) =
                rules::data::tracker_urls::read(word, tracker)
            {
                assert!(word.contains(identifier));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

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
            ("ebuild", super::ebuild),
        ];
        for (name, target) in targets {
            let directory = format!("{}/tests/fuzz/inputs/{name}", env!("CARGO_MANIFEST_DIR"));
            let mut count = 0;
            for input in fs::read_dir(directory).unwrap() {
                target(&fs::read(input.unwrap().path()).unwrap());
                count += 1;
            }
            assert_ne!(count, 0, "{name} has no input");
        }
    }
}
