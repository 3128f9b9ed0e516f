//! What the change to one file means.

use super::rows::{Effect, RowKind};
use super::surroundings::Surroundings;
use super::{metadata, profiles};
use crate::files::kind::FileKind;
use crate::git::blob::Blob;

/// A side is `None` if it lacks the file. Without any effect, the change is one of layout.
pub(crate) fn file_effects(
    kind: FileKind,
    before: Option<&Blob>,
    after: Option<&Blob>,
    surroundings: &Surroundings,
) -> Vec<Effect> {
    let is_unreadable = |blob: &Blob| blob.is_link() || blob.content.len() > kind.size_limit();
    if before.is_some_and(is_unreadable) || after.is_some_and(is_unreadable) {
        return vec![RowKind::Unreadable.alone()];
    }
    let old = before.map(|blob| &*blob.content);
    let new = after.map(|blob| &*blob.content);
    match kind {
        FileKind::Metadata(_) => metadata::effects(old, new, surroundings),
        _ => profiles::effects(kind, old, new),
    }
}
