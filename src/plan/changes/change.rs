//! What a plan does to one file.

use std::path::{Path, PathBuf};

use crate::files::kind::MANIFEST;
use crate::git::blob::Blob;
use crate::syntax::manifest;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct File {
    /// The path from the repository's root.
    pub(crate) path: PathBuf,
    pub(crate) blob: Blob,
}

/// Creates, changes, renames or deletes a file. At least one of `old` and `new` is `Some`.
#[derive(Debug, Clone)]
pub(crate) struct Change {
    /// `None` if the file is created.
    pub(crate) old: Option<File>,
    /// `None` if the file is deleted.
    pub(crate) new: Option<File>,
    pub(crate) reason: Reason,
    /// For `--commit`: the file in the work tree, if an earlier run with fewer rules produced it from `old`.
    pub(crate) earlier_result: Option<Blob>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reason {
    /// A rule or an edit wants the change.
    Content,
    /// The file is a Manifest, and changes only because a file that it lists does.
    Manifest,
    /// The file is deleted with its package, whatever its content. So that content must be committed.
    Removal,
}

/// What a change does at one path. A rename has two of these, and any other change has one.
#[derive(Clone, Copy)]
pub(crate) struct PathChange<'a> {
    pub(crate) path: &'a Path,
    pub(crate) before: Option<&'a Blob>,
    pub(crate) after: Option<&'a Blob>,
}

impl Change {
    /// Creates, changes or deletes the file at a path.
    pub(crate) fn in_place(
        path: &Path,
        before: Option<Blob>,
        after: Option<Blob>,
        reason: Reason,
    ) -> Self {
        let file = |blob| File {
            path: path.into(),
            blob,
        };
        Self {
            old: before.map(file),
            new: after.map(file),
            reason,
            earlier_result: None,
        }
    }

    /// The file's new path, or its old one if it is deleted.
    pub(crate) fn path(&self) -> &Path {
        self.new
            .as_ref()
            .or(self.old.as_ref())
            .map_or(Path::new(""), |file| &file.path)
    }

    pub(crate) fn before(&self) -> Option<&Blob> {
        self.old.as_ref().map(|file| &file.blob)
    }

    pub(crate) fn after(&self) -> Option<&Blob> {
        self.new.as_ref().map(|file| &file.blob)
    }

    pub(crate) fn is_of_manifest(&self) -> bool {
        self.reason == Reason::Manifest
    }

    pub(crate) fn removes_signature(&self) -> bool {
        let is_signed = |blob: &Blob| manifest::is_signed(&blob.content);
        self.path().ends_with(MANIFEST)
            && self.before().is_some_and(is_signed)
            && self.after().is_some_and(|after| !is_signed(after))
    }

    /// The file's old path, if the change renames the file.
    pub(crate) fn renamed_from(&self) -> Option<&Path> {
        let old = self.old.as_ref()?;
        (old.path != self.path()).then_some(&old.path)
    }

    /// Whether git can keep the old file's blob, because only the name or the mode changes.
    pub(crate) fn keeps_content(&self) -> bool {
        Blob::have_same_content(self.before(), self.after())
    }

    pub(crate) fn by_path(&self) -> Vec<PathChange<'_>> {
        let (path, before, after) = (self.path(), self.before(), self.after());
        match self.renamed_from() {
            None => vec![PathChange {
                path,
                before,
                after,
            }],
            Some(old_path) => vec![
                PathChange {
                    path,
                    before: None,
                    after,
                },
                PathChange {
                    path: old_path,
                    before,
                    after: None,
                },
            ],
        }
    }
}
