//! What a plan does to the files.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::{RepoContext, StepOrder};
use crate::fix::FixNote;
use crate::repo::target::{FileKind, Place, Target, profile_directory};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Target,
    /// It changes only because the target does.
    Manifest,
}

/// How the file in the work tree compares with what the plan starts from. The two can differ only
/// for a commit, which plans from HEAD.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum WorkTree {
    Same,
    /// It has this content, which an earlier run of glepfix has made of HEAD's.
    AlreadyFixed(Vec<u8>),
    Edited,
    Untracked,
}

#[derive(Debug)]
pub(crate) struct Change {
    /// The real path.
    pub path: PathBuf,
    pub shown: PathBuf,
    pub role: Role,
    /// `None` for a file that is created.
    pub before: Option<Vec<u8>>,
    pub after: Vec<u8>,
    pub work_tree: WorkTree,
}

impl Change {
    /// What a write replaces.
    pub(crate) fn on_disk(&self) -> Option<&[u8]> {
        match &self.work_tree {
            WorkTree::AlreadyFixed(content) => Some(content),
            _ => self.before.as_deref(),
        }
    }
}

/// What a change is about, in the terms of GLEP 66.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    Category(OsString),
    Package {
        category: OsString,
        package: OsString,
    },
    Profiles,
    /// A directory below `profiles`, from the root.
    Profile(PathBuf),
    Everything,
}

impl Scope {
    /// `path` is the target's real path.
    pub(super) fn of(path: &Path, target: &Target) -> Self {
        let mut directories = path.iter().rev().skip(1);
        let parent = directories.next().unwrap_or_default().to_owned();
        let grandparent = directories.next().unwrap_or_default().to_owned();
        match target.kind {
            FileKind::Metadata(Place::Category) => Self::Category(parent),
            FileKind::Metadata(_) => Self::Package {
                category: grandparent,
                package: parent,
            },
            FileKind::Projects => Self::Profiles,
            FileKind::Mask | FileKind::Sister(_) => {
                match profile_directory(&target.path, target.kind) {
                    directory if directory.iter().count() > 1 => Self::Profile(directory.into()),
                    _ => Self::Profiles,
                }
            }
        }
    }

    /// A package's category, or all profiles for one; any other scope stays.
    pub(crate) fn widened(&self) -> Self {
        match self {
            Self::Package { category, .. } => Self::Category(category.clone()),
            Self::Profile(_) => Self::Profiles,
            other => other.clone(),
        }
    }

    /// The narrowest scope that holds both.
    pub(crate) fn with(self, other: &Self) -> Self {
        if self == *other {
            self
        } else if self.widened() == other.widened() {
            self.widened()
        } else {
            Self::Everything
        }
    }
}

/// What one rule did to a change set in one round.
#[derive(Debug)]
pub(crate) struct Step {
    pub order: StepOrder,
    pub notes: Vec<FixNote>,
    /// The content of each change afterwards; empty unless the plan keeps that.
    pub contents: Vec<Vec<u8>>,
}

/// Changes that belong together: a file, and the Manifest that lists it.
pub(crate) struct ChangeSet<'a> {
    pub repo: &'a RepoContext,
    pub scope: Scope,
    pub kind: FileKind,
    /// In the order of writing, the target last: the next run mends a new Manifest beside an old
    /// file, but could not see the reverse.
    pub changes: Vec<Change>,
    pub steps: Vec<Step>,
}

impl ChangeSet<'_> {
    /// The target's path, as shown.
    pub(crate) fn shown(&self) -> &Path {
        self.changes
            .last()
            .map_or(Path::new(""), |target| &target.shown)
    }
}
