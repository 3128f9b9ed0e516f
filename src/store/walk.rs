//! All the files below a directory of a store.

use std::io;
use std::path::{Path, PathBuf};

use super::{EntryKind, Store};

/// Everything but directories below `directory`, sorted. It and the results are paths from `root`.
/// No symbolic link is followed, and a directory that `is_skipped` is not entered.
pub(crate) fn files_below(
    store: &dyn Store,
    root: &Path,
    directory: &Path,
    is_skipped: &dyn Fn(&Path) -> bool,
) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let mut unlisted = vec![directory.to_owned()];
    while let Some(directory) = unlisted.pop() {
        let real_path = root.join(&directory);
        let entries = store.list(&real_path).map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("cannot list {}: {error}", real_path.display()),
            )
        })?;
        for entry in entries {
            let path = directory.join(entry.name);
            match entry.kind {
                _ if is_skipped(&path) => {}
                EntryKind::Directory => unlisted.push(path),
                EntryKind::Other => files.push(path),
            }
        }
    }
    files.sort_unstable();
    Ok(files)
}
