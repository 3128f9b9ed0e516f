//! The fallback for a missing `git` program.

use std::path::{Path, PathBuf};

use git2::RepositoryOpenFlags;

use super::GitError;

/// A repository opened with libgit2. `--since` and `--from-history` use it if the `git` program is not installed.
pub(crate) struct Libgit2Repository {
    pub repository: git2::Repository,
    pub top: PathBuf,
}

impl Libgit2Repository {
    pub(crate) fn open(directory: &Path) -> Result<Self, GitError> {
        let outside = || GitError::Outside(directory.into());
        let repository =
            match git2::Repository::open_ext(directory, RepositoryOpenFlags::FROM_ENV, [""; 0]) {
                Err(error) if error.code() == git2::ErrorCode::NotFound => return Err(outside()),
                opened => opened?,
            };
        let top = repository.workdir().ok_or_else(outside)?;
        let top = top.canonicalize().map_err(|_| outside())?;
        if !directory.starts_with(&top) {
            return Err(outside());
        }
        Ok(Self { repository, top })
    }
}
