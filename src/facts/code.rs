//! Reads an ebuild, an eclass or an entry of the cache.

use super::Repository;
use crate::store::{FileContent, Links, Store};
use crate::syntax::ebuild::MAX_SIZE;

/// An unreadable file is not an error. It only makes the ebuild's values unsure.
pub(super) enum Code {
    Bytes(Vec<u8>),
    Unreadable,
    Nothing,
}

/// `path` is relative to the repository's root.
pub(super) fn read(store: &dyn Store, repository: &Repository, path: &str) -> Code {
    let path = repository.root.join(path);
    match store.read(&path, MAX_SIZE, Links::Follow) {
        Ok(FileContent::Bytes(bytes)) if bytes.len() <= MAX_SIZE => Code::Bytes(bytes),
        // In a sparse checkout, a missing file may exist in the repository without being checked out.
        Ok(FileContent::Missing) if repository.is_complete => Code::Nothing,
        _ => Code::Unreadable,
    }
}
