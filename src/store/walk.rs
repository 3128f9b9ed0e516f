//! All the files below a directory of a store.

use std::io;
use std::path::{Path, PathBuf};

use super::{EntryKind, Store};

/// Everything but directories below `directory`, sorted. `directory` and the results are relative to
/// `root`. No symbolic link is followed, and a directory that `is_skipped` is not entered.
pub(crate) fn files_below(
    store: &dyn Store,
    root: &Path,
    directory: &Path,
    is_skipped: &dyn Fn(&Path) -> bool,
) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    // The next path in order is on top. Sorting names is far quicker than sorting whole paths.
    let mut waiting = vec![(directory.to_owned(), EntryKind::Directory)];
    while let Some((path, kind)) = waiting.pop() {
        if kind == EntryKind::Other {
            files.push(path);
            continue;
        }
        let real_path = root.join(&path);
        let mut entries = store.list(&real_path).map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("cannot list {}: {error}", real_path.display()),
            )
        })?;
        entries.sort_unstable_by(|one, other| one.name.cmp(&other.name));
        for entry in entries.into_iter().rev() {
            let child = path.join(entry.name);
            if !is_skipped(&child) {
                waiting.push((child, entry.kind));
            }
        }
    }
    Ok(files)
}
