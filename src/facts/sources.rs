//! The files and directories of facts: the usual ones, and those that options name.

use std::path::{Path, PathBuf};

pub(super) const HERDS_XML: &str = "metadata/herds.xml";
pub(super) const CATEGORIES: &str = "profiles/categories";
pub(super) const USE_DESC: &str = "profiles/use.desc";
pub(super) const ARCH_LIST: &str = "profiles/arch.list";
pub(super) const DESC_DIRECTORY: &str = "profiles/desc";

/// What the user says about where facts are.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sources {
    /// From `--master`; each must exist.
    pub(crate) masters: Vec<PathBuf>,
    /// From the config file, which serves many machines, so these may be absent.
    pub(crate) possible_masters: Vec<PathBuf>,
    pub(crate) projects_xml: Vec<PathBuf>,
    pub(crate) herds_xml: Vec<PathBuf>,
}

/// The file may be in a commit, and not on the disk.
pub(super) fn real_path(path: &Path) -> PathBuf {
    path.canonicalize()
        .unwrap_or_else(|_| path_clean::clean(path))
}
