//! Finds the files that a move or a removal would lose, since git does not have them.

use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::files::target::is_temporary;
use crate::git::{Difference, GitError, Ignored};
use crate::plan::RepoContext;
use crate::text::{listed, printable};

/// The files below some directories that git does not have as they are.
pub(super) struct Uncommitted {
    /// As users see them.
    present: Vec<String>,
    /// From the root.
    pub(crate) deleted: Vec<PathBuf>,
}

impl Uncommitted {
    /// `None` outside a git work tree.
    pub(crate) fn below(repo: &RepoContext, packages: &[&str]) -> Result<Option<Self>> {
        let root = &repo.tree.root;
        let directories: Vec<PathBuf> = packages.iter().map(|package| root.join(package)).collect();
        let difference = match Difference::since("HEAD", root, &directories, Ignored::Listed) {
            Ok(difference) => difference,
            Err(GitError::Outside(_)) => return Ok(None),
            Err(GitError::UnknownRevision(_)) => bail!(
                "git has no commit yet, so the package's files are untracked; commit them first"
            ),
            Err(error) => return Err(error.into()),
        };
        let mut uncommitted = Self {
            present: Vec::new(),
            deleted: Vec::new(),
        };
        for file in difference.files.iter().filter(|file| {
            directories
                .iter()
                .any(|directory| file.path.starts_with(directory))
        }) {
            let path = file.path.strip_prefix(root)?;
            if file.path.symlink_metadata().is_err() {
                uncommitted.deleted.push(path.into());
            } else if !is_temporary(path.file_name().unwrap_or_default()) {
                uncommitted.present.push(printable::path(&repo.shown(path)));
            }
        }
        Ok(Some(uncommitted))
    }

    pub(crate) fn require_none(&self) -> Result<()> {
        if !self.present.is_empty() {
            bail!(
                "these files are untracked or have uncommitted edits, and would be lost: {}; commit or delete them first",
                listed(&self.present)
            );
        }
        Ok(())
    }
}
