//! The files that mark the root of a repository.

use std::io;
use std::path::Path;

use crate::store::Store;

pub(crate) const REPO_NAME: &str = "profiles/repo_name";
pub(crate) const LAYOUT_CONF: &str = "metadata/layout.conf";
pub(crate) const REPO_CONF: &str = "metadata/repo.conf";
pub(crate) const ROOT_MARKERS: [&str; 3] = [REPO_NAME, LAYOUT_CONF, REPO_CONF];

/// Whether a directory on disk is the root of a repository.
pub(crate) fn is_root(directory: &Path) -> bool {
    ROOT_MARKERS
        .iter()
        .any(|marker| directory.join(marker).symlink_metadata().is_ok())
}

pub(crate) fn is_root_in(store: &dyn Store, directory: &Path) -> io::Result<bool> {
    Ok(!store
        .existing(directory, ROOT_MARKERS.map(Into::into).into())?
        .is_empty())
}
