//! A file that a run checks, and why it was selected.

use std::path::PathBuf;

use super::kind::{FileKind, MANIFEST, Place, ScriptKind, classify};

/// A file to look at. Package directories are not listed, so a `metadata.xml` may not exist.
#[derive(Debug, Clone)]
pub(crate) struct Target {
    /// The path from the root of the file's tree.
    pub path: PathBuf,
    pub kind: FileKind,
    pub selected: Selected,
}

/// Why a file was selected.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Selected {
    /// A PATH names the file, or its package.
    Named,
    /// A PATH names a category, a repository or another directory above the file.
    InGroup,
    /// With `--since`, the file is under `profiles/` and has changed.
    SharedAndChanged,
    /// Another file of its package has changed, or a PATH names one of its package's ebuilds.
    ThroughPackage,
    /// With `--since`, a fact has changed that a rule may read for this file.
    ThroughFacts,
}

impl Selected {
    /// Whether the whole file was requested, and not only the findings that a change may have caused.
    pub(crate) fn is_direct(self) -> bool {
        matches!(self, Self::Named | Self::InGroup)
    }
}

impl Target {
    /// The path is from a repository's root.
    pub(crate) fn if_ours(path: PathBuf) -> Option<Self> {
        let kind = classify(&path)?;
        Some(Self::new(path, kind))
    }

    pub(crate) fn new(path: PathBuf, kind: FileKind) -> Self {
        Self {
            path,
            kind,
            selected: Selected::Named,
        }
    }

    pub(crate) fn in_group(path: PathBuf, kind: FileKind) -> Self {
        Self {
            path,
            kind,
            selected: Selected::InGroup,
        }
    }

    /// `category/package`, if this is the `metadata.xml` of a package in a repository.
    pub(crate) fn package(&self) -> Option<&str> {
        if self.kind != FileKind::Metadata(Place::Package) {
            return None;
        }
        self.path.parent()?.to_str()
    }

    /// Where a Manifest that checksums this file would be, from the root of its tree.
    pub(crate) fn manifest(&self) -> Option<PathBuf> {
        matches!(
            self.kind,
            FileKind::Metadata(_) | FileKind::Script(ScriptKind::Ebuild)
        )
        .then(|| self.path.with_file_name(MANIFEST))
    }
}
