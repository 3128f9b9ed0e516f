//! The one search over a repository: which of its files have some bytes. No index is kept.

use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::root;
use super::target::is_temporary;
use crate::store::walk::files_below;
use crate::store::{DirectoryEntry, EntryKind, FileContent, Links, MAX_FILE_SIZE, Store};

/// These paths are git's own, or are generated or downloaded. So is each `Manifest`.
const SKIPPED: [&str; 7] = [
    ".git",
    "distfiles",
    "lost+found",
    "metadata/md5-cache",
    "metadata/pkg_desc_index",
    "packages",
    "profiles/use.local.desc",
];

/// The regular files whose path from the root and content are `wanted`, sorted. `is_searched` picks
/// among the root's entries. No symbolic link is followed, and no nested repository is entered.
pub(crate) fn files_with(
    store: &dyn Store,
    root: &Path,
    is_searched: &(dyn Fn(&Path) -> bool + Sync),
    wanted: &(dyn Fn(&Path, &[u8]) -> bool + Sync),
) -> io::Result<Vec<PathBuf>> {
    let search = |top: &DirectoryEntry| -> io::Result<Vec<PathBuf>> {
        let path = Path::new(&top.name);
        let mut found = Vec::new();
        if is_skipped(path) || !is_searched(path) {
            return Ok(found);
        }
        let files = match top.kind {
            EntryKind::Other => vec![path.to_owned()],
            EntryKind::Directory if root::is_root_in(store, &root.join(path))? => Vec::new(),
            EntryKind::Directory => files_below(store, root, path, &is_skipped)?,
        };
        for file in files {
            let real_path = root.join(&file);
            let content = store
                .read(&real_path, MAX_FILE_SIZE, Links::Refuse)
                .map_err(|error| {
                    io::Error::other(format!("cannot search {}: {error}", real_path.display()))
                })?;
            if matches!(content, FileContent::Bytes(bytes) if wanted(&file, &bytes)) {
                found.push(file);
            }
        }
        Ok(found)
    };
    let mut tops = store.list(root)?;
    tops.sort_by(|one, other| one.name.cmp(&other.name));
    let found: io::Result<Vec<Vec<PathBuf>>> =
        tops.par_iter().with_max_len(1).map(search).collect();
    Ok(found?.concat())
}

fn is_skipped(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    SKIPPED.iter().any(|skipped| path.as_os_str() == *skipped)
        || name == "Manifest"
        || is_temporary(name)
}
