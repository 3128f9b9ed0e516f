//! A repository, or a directory of lone files, with the files in it that were asked for.

use std::io;
use std::path::{Path, PathBuf};

use super::kind::classify_lone;
use super::locate::{RepositoryPath, absolute, locate};
use super::target::Target;
use crate::git::{CommittedFiles, GitError};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum TreeKind {
    Repository,
    /// The tree has categories and packages, but none of the files that mark a repository.
    Unnamed,
    #[default]
    LoneFiles,
}

/// A repository, or the directory of lone files, with the files that were asked for.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tree {
    pub(crate) root: PathBuf,
    pub(crate) kind: TreeKind,
    pub(crate) targets: Vec<Target>,
    /// The directories that were asked for, from the root.
    pub(crate) directories: Vec<PathBuf>,
    /// Whether a command chose the targets. They are then kept even if no selected rule reads them.
    pub(crate) has_fixed_targets: bool,
}

impl Tree {
    /// The tree for the file at `path`, which need not exist. The tree has no target if glepfix does not
    /// handle the file.
    pub(crate) fn of_file(path: &Path) -> io::Result<Self> {
        let path = absolute(path)?;
        if let Some(location) = locate(&path)? {
            return Ok(Self::of_located_file(location));
        }
        let directory = path.parent().unwrap_or(&path);
        let mut tree = Self {
            root: directory
                .canonicalize()
                .unwrap_or_else(|_| directory.into()),
            ..Self::default()
        };
        tree.add_lone(&path);
        Ok(tree)
    }

    pub(super) fn of_located_file(RepositoryPath { root, inside }: RepositoryPath) -> Self {
        let mut tree = Self {
            root,
            kind: TreeKind::Repository,
            ..Self::default()
        };
        tree.targets.extend(Target::if_ours(inside));
        tree
    }

    /// Adds the files below `directory` that are in HEAD but missing on disk. An earlier run may have
    /// deleted them, and `--commit` must then commit the deletions.
    pub(crate) fn add_deleted_targets(
        &mut self,
        directory: &Path,
        is_wanted: impl Fn(&Target) -> bool,
    ) -> Result<(), GitError> {
        let Some(committed) = CommittedFiles::below(&self.root, &[directory])? else {
            return Ok(());
        };
        let mut deleted = Vec::new();
        for real_path in committed
            .paths()
            .filter(|path| path.symlink_metadata().is_err())
        {
            if let Ok(path) = real_path.strip_prefix(&self.root) {
                deleted.extend(Target::if_ours(path.into()).filter(&is_wanted));
            }
        }
        // The walk mistakes a deleted directory for a missing file, so drop that target.
        self.targets.retain(|known| {
            deleted
                .iter()
                .all(|target| !target.path.starts_with(&known.path))
        });
        self.targets.append(&mut deleted);
        Ok(())
    }

    /// False for the empty tree that results from a lone file that glepfix does not handle.
    pub(crate) fn is_worth_opening(&self) -> bool {
        self.is_whole_tree() || !self.targets.is_empty()
    }

    /// Whether the categories are directly in the tree's root.
    pub(crate) fn is_whole_tree(&self) -> bool {
        self.kind != TreeKind::LoneFiles
    }

    /// A target's real path.
    pub(crate) fn path_of(&self, target: &Target) -> PathBuf {
        self.root.join(&target.path)
    }

    pub(super) fn add_lone(&mut self, path: &Path) {
        if let Some(kind) = classify_lone(path) {
            self.targets.push(Target::new(
                path.file_name().unwrap_or_default().into(),
                kind,
            ));
        }
    }
}
