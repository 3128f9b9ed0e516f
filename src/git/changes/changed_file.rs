//! A file that differs from a base, which is a commit or the index.

use std::path::PathBuf;

use crate::git::blob::FileMode;

pub(crate) struct ChangedFile {
    /// The real path.
    pub(crate) path: PathBuf,
    pub(crate) is_added_or_deleted: bool,
    /// Whether it has become executable, or has ceased to be. Git knows if the file system can tell.
    pub(crate) has_new_mode: bool,
    pub(super) is_unmerged: bool,
    /// `None` if the base has no such file.
    pub(super) old: Option<OldFile>,
}

pub(super) struct OldFile {
    pub(super) id: String,
    pub(super) mode: FileMode,
}

impl ChangedFile {
    /// Whether the base has the file.
    pub(crate) fn existed(&self) -> bool {
        self.old.is_some()
    }
}
