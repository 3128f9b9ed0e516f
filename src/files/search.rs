//! Searches the contents of a repository's files. All such searches use this module, and no index is kept.

use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::kind::is_temporary;
use super::root;
use crate::store::walk::files_below;
use crate::store::{DirectoryEntry, EntryKind, FileContent, Links, MAX_FILE_SIZE, Store};

/// Paths that belong to git, or are generated or downloaded. `is_skipped` also skips every `Manifest`.
const SKIPPED: [&str; 7] = [
    ".git",
    "distfiles",
    "lost+found",
    "metadata/md5-cache",
    "metadata/pkg_desc_index",
    "packages",
    "profiles/use.local.desc",
];

/// The paths start at the root, and are sorted.
#[derive(Default)]
pub(crate) struct FoundFiles {
    /// The regular files that were wanted.
    pub(crate) files: Vec<PathBuf>,
    /// The symbolic links, and whatever else is neither a file nor a directory.
    pub(crate) others: Vec<PathBuf>,
}

/// The regular files for whose path from the root and content `wanted` is true. `is_searched` selects
/// the top-level entries to search. No symbolic link is followed, and no nested repository is entered.
pub(crate) fn files_with(
    store: &dyn Store,
    root: &Path,
    is_searched: &(dyn Fn(&Path) -> bool + Sync),
    wanted: &(dyn Fn(&Path, &[u8]) -> bool + Sync),
) -> io::Result<FoundFiles> {
    let search = |top: &DirectoryEntry| -> io::Result<FoundFiles> {
        let path = Path::new(&top.name);
        let mut found = FoundFiles::default();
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
            match content {
                FileContent::Bytes(bytes) if wanted(&file, &bytes) => found.files.push(file),
                FileContent::NotRegular => found.others.push(file),
                FileContent::Bytes(_) | FileContent::Missing => {}
            }
        }
        Ok(found)
    };
    let mut tops = store.list(root)?;
    tops.sort_by(|one, other| one.name.cmp(&other.name));
    let by_top: io::Result<Vec<FoundFiles>> = tops.par_iter().with_max_len(1).map(search).collect();
    let mut all = FoundFiles::default();
    for mut found in by_top? {
        all.files.append(&mut found.files);
        all.others.append(&mut found.others);
    }
    Ok(all)
}

fn is_skipped(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    SKIPPED.iter().any(|skipped| path.as_os_str() == *skipped)
        || name == "Manifest"
        || is_temporary(name)
}
