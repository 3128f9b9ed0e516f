//! What a commit is about.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::files::kind::{FileKind, Place, ScriptKind, UPDATES, profile_directory};
use crate::files::target::Target;

/// What a change is about, in the terms of GLEP 66.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    /// All of a category.
    Category(OsString),
    /// A category's own `metadata.xml`.
    CategoryFile(OsString),
    Package {
        category: OsString,
        package: OsString,
    },
    Profiles,
    /// A directory below `profiles`, from the root.
    Profile(PathBuf),
    /// An eclass by its file's name, or `sets`.
    Other(OsString),
    Everything,
}

impl Subject {
    /// `path` is the target's real path.
    pub(crate) fn of(path: &Path, target: &Target) -> Self {
        let mut directories = path.iter().rev().skip(1);
        let parent = directories.next().unwrap_or_default().to_owned();
        let grandparent = directories.next().unwrap_or_default().to_owned();
        match target.kind {
            FileKind::Metadata(Place::Category) => Self::CategoryFile(parent),
            FileKind::Script(ScriptKind::Eclass) => {
                Self::Other(path.file_name().unwrap_or_default().into())
            }
            FileKind::Script(ScriptKind::Set) => Self::Other("sets".into()),
            FileKind::Script(ScriptKind::List | ScriptKind::NewsItem) => Self::Everything,
            FileKind::Updates => Self::Profile(UPDATES.into()),
            FileKind::Metadata(_) | FileKind::Script(ScriptKind::Ebuild) => Self::Package {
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

    pub(crate) fn of_package(name: &str) -> Self {
        let (category, package) = name.split_once('/').unwrap_or_default();
        Self::Package {
            category: category.into(),
            package: package.into(),
        }
    }

    /// `category/package`, if the subject is a package.
    pub(super) fn package_name(&self) -> Option<String> {
        match self {
            Self::Package { category, package } => {
                Some(format!("{}/{}", category.display(), package.display()))
            }
            _ => None,
        }
    }

    /// Widens a package or a category's file to the category, and a profile to `Profiles`. Other
    /// subjects are unchanged.
    pub(crate) fn widened(&self) -> Self {
        match self {
            Self::Package { category, .. } | Self::CategoryFile(category) => {
                Self::Category(category.clone())
            }
            Self::Profile(_) => Self::Profiles,
            other => other.clone(),
        }
    }

    /// The narrowest subject that covers both `self` and `other`.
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
