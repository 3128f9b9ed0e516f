//! The paths that facts are read from: the standard paths, and the paths that options name.

use std::path::{Path, PathBuf};

pub(super) const HERDS_XML: &str = "metadata/herds.xml";
pub(super) const CATEGORIES: &str = "profiles/categories";
pub(super) const USE_DESC: &str = "profiles/use.desc";
pub(super) const ARCH_LIST: &str = "profiles/arch.list";
pub(super) const DESC_DIRECTORY: &str = "profiles/desc";

/// The masters and list files that the user names in options or in the config file.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sources {
    /// From `--master`; each must exist.
    pub(crate) masters: Vec<PathBuf>,
    /// From the config file. Many machines share that file, so these paths need not exist.
    pub(crate) possible_masters: Vec<PathBuf>,
    pub(crate) projects_xml: Vec<PathBuf>,
    pub(crate) herds_xml: Vec<PathBuf>,
}

/// The canonical path. Falls back to lexical cleaning, since the file may exist only in a commit.
pub(super) fn real_path(path: &Path) -> PathBuf {
    path.canonicalize()
        .unwrap_or_else(|_| path_clean::clean(path))
}
