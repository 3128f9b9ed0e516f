//! The target for `glepfix review`, and for the strict style, which `review` uses to tell layout from meaning.

use std::path::Path;
use std::sync::LazyLock;

use super::whole_files::{METADATA, assert_settles_with};
use crate::files::kind::classify;
use crate::git::blob::Blob;
use crate::review::{Effect, RowKind, Surroundings, file_effects};
use crate::settings::{Choices, Config, Settings};
use crate::view::options::Strictness;

const PROFILE_FILES: [&str; 3] = [
    "profiles/package.mask",
    "profiles/base/package.use.mask",
    "profiles/updates/1Q-2025",
];

static ONLY_STRICT_LAYOUT: LazyLock<Settings> = LazyLock::new(|| {
    let rules = ["xml-prolog", "xml-layout", "element-order"];
    let choices = Choices {
        select: Some(rules.map(|name| name.parse().unwrap()).into()),
        style: Some(Strictness::Strict),
        ..Choices::default()
    };
    Settings::new(Config::default(), &choices)
});

fn effects(path: &str, before: &[u8], after: &[u8]) -> Vec<Effect> {
    let kind = classify(Path::new(path)).unwrap();
    let [before, after] = [before, after].map(Blob::regular);
    file_effects(kind, Some(&before), Some(&after), &Surroundings::default())
}

/// The input is the old and the new version of a file, with a form feed between them.
pub(super) fn review(bytes: &[u8]) {
    let mut sides = bytes.splitn(2, |&byte| byte == b'\x0c');
    let before = sides.next().unwrap_or_default();
    let after = sides.next().unwrap_or_default();
    for path in PROFILE_FILES.into_iter().chain([METADATA]) {
        let with_blank_line = effects(path, before, &[before, b"\n\n"].concat());
        assert!(
            with_blank_line
                .iter()
                .all(|effect| effect.kind == RowKind::Unreadable),
            "a blank line changes {path}: {with_blank_line:?}"
        );
        assert_eq!(
            effects(path, before, after).is_empty(),
            effects(path, after, before).is_empty(),
            "only one of a change to {path} and its undoing has a row"
        );
    }
    if let Some(strict) = assert_settles_with(&ONLY_STRICT_LAYOUT, before, METADATA) {
        assert_eq!(
            effects(METADATA, before, strict.as_bytes()),
            [],
            "{strict:?}"
        );
    }
}
