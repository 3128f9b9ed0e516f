//! The one search over a repository: which of its files have some bytes. No index is kept.

use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::root;
use super::target::is_temporary;
use crate::store::{Disk, EntryKind, FileContent, Links, MAX_FILE_SIZE, Store};

/// These are git's own, or are generated or downloaded. So is each `Manifest`.
const SKIPPED: [&str; 6] = [
    ".git",
    "distfiles",
    "metadata/md5-cache",
    "metadata/pkg_desc_index",
    "packages",
    "profiles/use.local.desc",
];

/// The regular files below a directory whose path from the root and content are `wanted`, sorted. No symbolic
/// link is followed, and no nested repository is entered.
pub(crate) fn files_with(
    root: &Path,
    directory: &Path,
    wanted: &(dyn Fn(&Path, &[u8]) -> bool + Sync),
) -> io::Result<Vec<PathBuf>> {
    let mut found = search_below(root, directory, wanted)?;
    found.sort();
    Ok(found)
}

fn search_below(
    root: &Path,
    directory: &Path,
    wanted: &(dyn Fn(&Path, &[u8]) -> bool + Sync),
) -> io::Result<Vec<PathBuf>> {
    let named = |path: &Path, error: io::Error| {
        io::Error::other(format!(
            "cannot search {}: {error}",
            root.join(path).display()
        ))
    };
    let mut found = Vec::new();
    let mut subdirectories = Vec::new();
    for entry in Disk
        .list(&root.join(directory))
        .map_err(|error| named(directory, error))?
    {
        let path = directory.join(&entry.name);
        if SKIPPED.iter().any(|skipped| path.as_os_str() == *skipped)
            || entry.name == "Manifest"
            || is_temporary(&entry.name)
        {
            continue;
        }
        if entry.kind == EntryKind::Directory {
            let is_nested = directory.as_os_str().is_empty() && root::is_root(&root.join(&path));
            subdirectories.extend((!is_nested && entry.name != "lost+found").then_some(path));
        } else if let FileContent::Bytes(content) = Disk
            .read(&root.join(&path), MAX_FILE_SIZE, Links::Refuse)
            .map_err(|error| named(&path, error))?
            && wanted(&path, &content)
        {
            found.push(path);
        }
    }
    let below: io::Result<Vec<Vec<PathBuf>>> = subdirectories
        .par_iter()
        .map(|path| search_below(root, path, wanted))
        .collect();
    found.extend(below?.into_iter().flatten());
    Ok(found)
}
