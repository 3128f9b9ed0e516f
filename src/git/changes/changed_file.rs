//! A file that differs from a base, which is a commit or the index.

use std::path::PathBuf;

use crate::git::ObjectId;
use crate::git::blob::FileMode;

#[derive(PartialEq, Eq)]
pub(crate) struct ChangedFile {
    /// The real path.
    pub(crate) path: PathBuf,
    pub(crate) old: FileVersion,
    pub(crate) new: FileVersion,
    pub(super) is_unmerged: bool,
}

/// What one side of a comparison has at a path.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileVersion {
    Absent,
    InGit {
        id: ObjectId,
        mode: FileMode,
    },
    /// A tracked file that was edited. `mode` comes from git, which knows whether the file system stores modes.
    Edited {
        mode: FileMode,
    },
    Untracked,
    /// A submodule, or an untracked git repository.
    Repository,
}

impl FileVersion {
    pub(crate) fn mode(self) -> Option<FileMode> {
        match self {
            Self::InGit { mode, .. } | Self::Edited { mode } => Some(mode),
            Self::Absent | Self::Untracked | Self::Repository => None,
        }
    }

    pub(crate) fn id(self) -> Option<ObjectId> {
        match self {
            Self::InGit { id, .. } => Some(id),
            _ => None,
        }
    }
}

impl ChangedFile {
    /// Whether the base has the file.
    pub(crate) fn existed(&self) -> bool {
        self.old != FileVersion::Absent
    }

    /// A file that becomes a symbolic link, or the reverse, counts too.
    pub(crate) fn is_added_or_deleted(&self) -> bool {
        match (self.old.mode(), self.new.mode()) {
            (Some(old), Some(new)) => (old == FileMode::Link) != (new == FileMode::Link),
            _ => true,
        }
    }

    pub(crate) fn is_repository(&self) -> bool {
        self.old == FileVersion::Repository || self.new == FileVersion::Repository
    }
}
