//! What the change to one file means.

use super::parse_failure::{self, ParseFailure};
use super::rows::Effect;
use super::surroundings::Surroundings;
use super::{metadata, profiles};
use crate::files::kind::FileKind;
use crate::git::blob::Blob;

/// A side is `None` if it lacks the file. An empty result means that only the layout changed.
pub(crate) fn file_effects(
    kind: FileKind,
    before: Option<&Blob>,
    after: Option<&Blob>,
    surroundings: &Surroundings,
) -> Vec<Effect> {
    let require_plain_file = |side: Option<&Blob>| match side {
        Some(blob) if blob.is_link() => Err(ParseFailure("it is a symbolic link".into())),
        Some(blob) if blob.content.len() > kind.size_limit() => {
            Err(ParseFailure("it is over the size limit".into()))
        }
        _ => Ok(()),
    };
    if let Err(unreadable) = parse_failure::both_sides([before, after].map(require_plain_file)) {
        return vec![unreadable];
    }
    let old = before.map(|blob| &*blob.content);
    let new = after.map(|blob| &*blob.content);
    match kind {
        FileKind::Metadata(_) => metadata::effects(old, new, surroundings),
        _ => profiles::effects(kind, old, new),
    }
}
