//! What can go wrong with git, each with its cause.

use std::io;
use std::path::PathBuf;

use super::ObjectId;

#[derive(Debug, thiserror::Error)]
pub(crate) enum GitError {
    #[error("the `git` program is not on the PATH")]
    NotInstalled,
    #[error("{0} is not in a git work tree")]
    Outside(PathBuf),
    #[error("{0} is a SHA-256 repository, which glepfix cannot read")]
    Sha256(PathBuf),
    #[error(
        "git cannot find the commit `{0}`; give a single revision (not a range), or fetch the commit first"
    )]
    UnknownRevision(String),
    #[error(
        "`{0}` and `{1}` have no commit in common; in a shallow clone, run `git fetch --unshallow`"
    )]
    NoMergeBase(String, String),
    #[error(
        "this partial clone does not have the trees of the merge base; run `git diff --name-only \
         {0}` once to fetch them, or clone with `--filter=blob:none`"
    )]
    TreesNotFetched(String),
    #[error(
        "this partial clone does not have the content of the changed files; run `git diff \
         --shortstat {0}` once to fetch the content"
    )]
    BlobsNotFetched(String),
    #[error(
        "the git object {0} is missing, and glepfix does not fetch objects; in a partial clone, \
         check out the file first"
    )]
    MissingObject(ObjectId),
    #[error("{0} has a merge conflict; resolve the conflict, then run `git add` on the file")]
    Unmerged(PathBuf),
    #[error("the git object {0} is corrupt; run `git fsck`")]
    CorruptObject(ObjectId),
    #[error("`git {command}` failed in {directory}: {said}")]
    Failed {
        command: &'static str,
        directory: PathBuf,
        said: String,
    },
    #[error("cannot read the git repository: {}", .0.message())]
    Libgit2(git2::Error),
}

impl GitError {
    /// Whether a git command failed with a message that contains `words`.
    pub(crate) fn says(&self, words: &str) -> bool {
        matches!(self, Self::Failed { said, .. } if said.contains(words))
    }
}

// `#[from]` would make the error a source too, and its message would be printed twice.
impl From<git2::Error> for GitError {
    fn from(error: git2::Error) -> Self {
        Self::Libgit2(error)
    }
}

impl From<GitError> for io::Error {
    fn from(error: GitError) -> Self {
        Self::other(error)
    }
}
