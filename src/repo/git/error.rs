//! What can go wrong with git, each with its cause.

use std::path::PathBuf;
use std::{fmt, io};

use git2::Oid;

#[derive(Debug)]
pub(crate) enum GitError {
    NotInstalled,
    Outside(PathBuf),
    Sha256(PathBuf),
    UnknownRevision(String),
    NoMergeBase(String),
    /// A partial clone lacks the trees of this commit.
    TreesNotFetched(String),
    MissingObject(Oid),
    CorruptObject(Oid),
    Failed {
        command: &'static str,
        directory: PathBuf,
        said: String,
    },
    Libgit2(git2::Error),
}

impl GitError {
    /// Whether a git command failed with these words.
    pub(crate) fn says(&self, words: &str) -> bool {
        matches!(self, Self::Failed { said, .. } if said.contains(words))
    }
}

impl fmt::Display for GitError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NotInstalled => write!(out, "the `git` program is not on the PATH"),
            Self::Outside(path) => write!(out, "{} is not in a git work tree", path.display()),
            Self::Sha256(path) => write!(
                out,
                "{} is a SHA-256 repository, which glepfix cannot read",
                path.display()
            ),
            Self::UnknownRevision(name) => write!(
                out,
                "git knows no commit `{name}`; check the name, or fetch it"
            ),
            Self::NoMergeBase(name) => write!(
                out,
                "`{name}` and HEAD have no commit in common; in a shallow clone, run \
                 `git fetch --unshallow`"
            ),
            Self::TreesNotFetched(commit) => write!(
                out,
                "this partial clone lacks the trees of the merge base, and glepfix fetches \
                 nothing; run `git diff --name-only {commit}` once, or clone with \
                 `--filter=blob:none`"
            ),
            Self::MissingObject(id) => write!(
                out,
                "git lacks the object {id}, and glepfix fetches nothing; in a partial clone, \
                 check that file out first"
            ),
            Self::CorruptObject(id) => write!(out, "git's object {id} is corrupt; run `git fsck`"),
            Self::Failed {
                command,
                directory,
                said,
            } => {
                write!(
                    out,
                    "`git {command}` failed in {}: {said}",
                    directory.display()
                )
            }
            Self::Libgit2(error) => {
                write!(out, "cannot read the git repository: {}", error.message())
            }
        }
    }
}

impl std::error::Error for GitError {}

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
