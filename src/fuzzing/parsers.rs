//! The targets for single parsers.

use std::path::Path;
use std::sync::Arc;

use super::whole_files;
use crate::data::tracker_urls;
use crate::data::tracker_urls::UrlReading;
use crate::data::trackers::TRACKERS;
use crate::git::objects::tree_entries;
use crate::settings::{Choices, Config, Settings};
use crate::syntax::atom::Atom;
use crate::syntax::ebuild::{Eclass, Identity, cache};
use crate::syntax::updates::FileOrder;
use crate::syntax::version::Version;
use crate::syntax::{self, manifest};

/// The input is an atom, and after a space a version.
pub(super) fn atom(bytes: &[u8]) {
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

pub(super) fn layout_conf(bytes: &[u8]) {
    let parsed = syntax::conf::parse_key_values(&String::from_utf8_lossy(bytes));
    for (key, value) in parsed.values {
        assert!(!key.contains('=') && !value.contains(['#', '\n', '\r']));
    }
}

pub(super) fn repos_conf(bytes: &[u8]) {
    let mut conf = syntax::conf::ReposConf::default();
    conf.add(&String::from_utf8_lossy(bytes));
    assert!(
        conf.location("gentoo")
            .is_none_or(|location| !location.contains('\n'))
    );
}

/// The input is used both as the content and as the name of a file in `profiles/updates`.
pub(super) fn updates(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for update in syntax::updates::lines(&text)
        .iter()
        .filter_map(|line| line.valid())
    {
        let name = update.package();
        assert!(name.split('/').count() == 2 && !name.starts_with(['.', '/']));
        assert_eq!(
            syntax::updates::Update::parse(&update.to_string()),
            Some(Ok(update.clone()))
        );
    }
    whole_files::updates(bytes);
    // Every file name sorts after the earliest quarter. A name without a quarter sorts after the latest quarter.
    if !text.contains("Q-") {
        assert!(FileOrder::of(&text) > FileOrder::of("4Q-9999"));
    } else if !text.starts_with(['0', '+']) {
        assert!(FileOrder::of(&text) > FileOrder::of("0Q-0"));
    }
}

pub(super) fn manifest(bytes: &[u8]) {
    let files = [(b"metadata.xml".into(), Some(b"content"[..].into()))].into();
    if let Ok(once) = manifest::updated(bytes, &files) {
        let is_thick = !manifest::own_files(bytes).is_empty();
        assert_eq!(
            manifest::own_files(&once).contains(&b"metadata.xml"[..]),
            is_thick
        );
        assert_eq!(manifest::updated(&once, &files).as_ref(), Ok(&once));
    }
}

/// The input is used both as an ebuild and as the eclass `own`.
pub(super) fn ebuild(bytes: &[u8]) {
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
    for dependency in values.dependencies.known_dependencies() {
        assert!(!dependency.name.contains(['\0', ' ']));
    }
}

pub(super) fn cache_entry(bytes: &[u8]) {
    let Some(entry) = cache::CacheEntry::parse(bytes) else {
        return;
    };
    // No input contains its own checksum.
    assert!(!entry.is_made_from(bytes));
    assert_eq!(
        entry.has_current_eclasses(&|_| None),
        entry.eclasses.trim_ascii().is_empty()
    );
    assert!(entry.eclass_names().all(|name| !name.contains('\t')));
    for dependency in entry.dependencies().known_dependencies() {
        assert!(dependency.name.contains('/'));
    }
    let values = entry.values();
    for text in [
        values.description,
        values.homepage,
        values.src_uri,
        values.own_flags,
    ] {
        assert!(text.known().is_some_and(|known| !known.contains('\n')));
    }
}

/// Checks that an identifier is a substring of its URL, and that `tracker_urls::find` matches exactly
/// the URLs that one of `TRACKERS` recognizes.
pub(super) fn url(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let mut is_of_any = false;
    for tracker in TRACKERS {
        let reading = tracker_urls::read(&text, tracker);
        is_of_any |= reading != UrlReading::Foreign;
        if let UrlReading::Identifier(identifier) = reading {
            assert!(text.contains(identifier));
        }
        if let Some(identifier) = tracker_urls::identifier(&text, tracker) {
            assert_eq!(tracker.tidy(&identifier), Some(identifier));
        }
    }
    assert_eq!(tracker_urls::find(&text).is_some(), is_of_any);
}

pub(super) fn use_desc(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for flag in crate::facts::flags::global::described(&text) {
        assert!(!flag.name.is_empty() && !flag.name.contains(char::is_whitespace));
        assert_eq!(flag.text, flag.text.trim());
    }
}

/// Checks that the entries cover the whole tree object, with no gap or overlap.
pub(super) fn git_tree(bytes: &[u8]) {
    let Ok(entries) = tree_entries(git2::Oid::ZERO_SHA1.into(), bytes) else {
        return;
    };
    let mut done = 0;
    for entry in entries {
        assert_eq!(entry.offset, done);
        done = entry.id_offset + entry.id.as_bytes().len();
        assert_eq!(entry.id.as_bytes(), &bytes[entry.id_offset..done]);
    }
    assert_eq!(done, bytes.len());
}

/// Checks that an error's offset is within the text, and that an accepted configuration can be used.
pub(super) fn config(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    match Config::parse(&text) {
        Ok(config) => {
            Settings::new(config, &Choices::default()).excludes(Path::new("a/b/metadata.xml"));
        }
        Err(error) => assert!(error.offset <= text.len()),
    }
}
