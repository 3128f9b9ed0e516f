//! The git repository around a tree: opening it, its settings, and `--since`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use git2::{DiffOptions, ErrorCode, RepositoryOpenFlags};

#[derive(Debug, thiserror::Error)]
pub enum GitError {
    #[error("{} is not in a git work tree", .0.display())]
    Outside(PathBuf),
    #[error("cannot open the git repository of {}: {cause} (reftable, SHA-256, and split or sparse indexes are not supported)", path.display())]
    Unsupported { path: PathBuf, cause: String },
    #[error("git knows no commit `{0}`; check the name, or fetch it")]
    UnknownRevision(String),
    #[error(
        "`{0}` and HEAD have no commit in common; in a shallow clone, run `git fetch --unshallow`"
    )]
    NoMergeBase(String),
    #[error("git: {}", .0.message())]
    Other(git2::Error),
}

impl From<git2::Error> for GitError {
    fn from(error: git2::Error) -> Self {
        Self::Other(error)
    }
}

pub struct Git {
    pub repository: git2::Repository,
    /// The real path of the work tree.
    pub top: PathBuf,
}

impl Git {
    pub fn discover(directory: &Path) -> Result<Self, GitError> {
        let unsupported = |error: git2::Error| GitError::Unsupported {
            path: directory.into(),
            cause: error.message().into(),
        };
        let repository =
            match git2::Repository::open_ext(directory, RepositoryOpenFlags::FROM_ENV, [""; 0]) {
                Err(error) if error.code() == ErrorCode::NotFound => {
                    return Err(GitError::Outside(directory.into()));
                }
                opened => opened.map_err(unsupported)?,
            };
        repository.index().map_err(unsupported)?;
        let top = repository
            .workdir()
            .and_then(|top| top.canonicalize().ok())
            .filter(|top| directory.starts_with(top));
        Ok(Self {
            repository,
            top: top.ok_or_else(|| GitError::Outside(directory.into()))?,
        })
    }

    /// A real path in the work tree, as git names it.
    pub fn name_of<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.top).unwrap_or(path)
    }

    /// A configuration value. libgit2 does not know the `GIT_CONFIG_COUNT` variables, which outrank the files.
    pub fn setting(&self, key: &str) -> Option<String> {
        let variable = |name: String| std::env::var(name).ok();
        let count = variable("GIT_CONFIG_COUNT".into())
            .and_then(|count| count.parse::<u16>().ok())
            .unwrap_or(0);
        match (0..count).rfind(|index| {
            variable(format!("GIT_CONFIG_KEY_{index}"))
                .is_some_and(|name| name.eq_ignore_ascii_case(key))
        }) {
            Some(index) => variable(format!("GIT_CONFIG_VALUE_{index}")),
            None => {
                let config = self.repository.config().ok()?;
                let entry = config.get_entry(key).ok()?;
                // A key without `=` means true.
                Some(if entry.has_value() {
                    String::from_utf8_lossy(entry.value_bytes()).into()
                } else {
                    "true".into()
                })
            }
        }
    }

    /// The real paths of the files that differ from the merge base of HEAD and `revision`, untracked ones included.
    pub fn changed_since(&self, revision: &str) -> Result<HashSet<PathBuf>, GitError> {
        let commit = |name: &str| {
            self.repository
                .revparse_single(name)
                .and_then(|found| found.peel_to_commit())
                .map_err(|_| GitError::UnknownRevision(name.into()))
        };
        let base = self
            .repository
            .merge_base(commit(revision)?.id(), commit("HEAD")?.id())
            .map_err(|_| GitError::NoMergeBase(revision.into()))?;
        let tree = self.repository.find_commit(base)?.tree()?;
        let mut options = DiffOptions::new();
        options
            .include_untracked(true)
            .recurse_untracked_dirs(true)
            .include_typechange(true)
            .ignore_submodules(true);
        let diff = self
            .repository
            .diff_tree_to_workdir_with_index(Some(&tree), Some(&mut options))?;
        Ok(diff
            .deltas()
            .filter_map(|delta| Some(self.top.join(delta.new_file().path()?)))
            .collect())
    }
}
