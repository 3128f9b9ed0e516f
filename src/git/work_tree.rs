//! A git work tree, and the commands that run in it.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use super::GitError;
use super::object_id::ObjectId;
use super::program::GitCommand;

#[derive(Clone)]
pub(crate) struct Git {
    /// The real path of the work tree.
    pub top: PathBuf,
    /// This is set only if the user has set `GIT_DIR` or `GIT_WORK_TREE`.
    explicit_git_dir: Option<PathBuf>,
}

impl Git {
    /// Finds the repository whose work tree contains `directory`, which must be a real path.
    pub(crate) fn discover(directory: &Path) -> Result<Self, GitError> {
        // These variables are relative to the current directory, so git must start there.
        let is_explicit = ["GIT_DIR", "GIT_WORK_TREE"]
            .iter()
            .any(|name| std::env::var_os(name).is_some());
        let start = if is_explicit {
            Path::new(".")
        } else {
            directory
        };
        let ask = |option| {
            GitCommand::new(start, "rev-parse")
                .arg(option)
                .line()
                .map(path_from)
        };
        let top = match ask("--show-toplevel") {
            Ok(top) => top.canonicalize().unwrap_or(top),
            Err(error) if error.says("not a git repository") || error.says("in a work tree") => {
                return Err(GitError::Outside(directory.into()));
            }
            Err(error) => return Err(error),
        };
        if !directory.starts_with(&top) {
            return Err(GitError::Outside(directory.into()));
        }
        let explicit_git_dir = if is_explicit {
            Some(ask("--absolute-git-dir")?)
        } else {
            None
        };
        Ok(Self {
            top,
            explicit_git_dir,
        })
    }

    /// A git command that runs at the top of the work tree.
    pub(crate) fn command(&self, name: &'static str) -> GitCommand {
        self.command_with(&[], name)
    }

    /// A git command that runs at the top of the work tree, with settings of the form `key=value`.
    pub(crate) fn command_with(&self, settings: &[&str], name: &'static str) -> GitCommand {
        let command = GitCommand::with_settings(&self.top, settings, name);
        match &self.explicit_git_dir {
            Some(git_dir) => command
                .env("GIT_DIR", git_dir)
                .env("GIT_WORK_TREE", &self.top),
            None => command,
        }
    }

    /// The error for a record that `command` has printed, and that cannot be parsed.
    pub(super) fn unknown_record(&self, command: &'static str, record: &[u8]) -> GitError {
        GitError::Failed {
            command,
            directory: self.top.clone(),
            said: format!("git printed the unknown record `{}`", record.escape_ascii()),
        }
    }

    /// Git's name for a real path: the path relative to the top of the work tree.
    pub(crate) fn name_of<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.top).unwrap_or(path)
    }

    /// The directory in which git keeps the state of this work tree. For the main work tree, that is `.git`.
    pub(crate) fn own_directory(&self) -> Result<PathBuf, GitError> {
        let path = self.command("rev-parse").arg("--absolute-git-dir").line()?;
        Ok(path_from(path))
    }

    /// Where one of git's own files is, such as `index`.
    pub(crate) fn path_of(&self, name: impl Into<OsString>) -> Result<PathBuf, GitError> {
        let path = self
            .command("rev-parse")
            .arg("--git-path")
            .arg(name.into())
            .line()?;
        Ok(self.top.join(path_from(path)))
    }

    pub(crate) fn is_ignored(&self, path: &Path) -> Result<bool, GitError> {
        let command = self.command("check-ignore").arg("--").arg(path);
        Ok(command.optional_line()?.is_some())
    }

    /// The commits that the next commit merges into HEAD.
    pub(crate) fn merged_commits(&self) -> Result<Vec<ObjectId>, GitError> {
        let listed =
            std::fs::read_to_string(self.own_directory()?.join("MERGE_HEAD")).unwrap_or_default();
        let mut names: Vec<String> = listed.lines().map(String::from).collect();
        // `git merge` runs its hook before it writes `MERGE_HEAD`, and names the commits in `GITHEAD_*` variables.
        for (variable, _) in std::env::vars_os() {
            names.extend(
                variable
                    .to_string_lossy()
                    .strip_prefix("GITHEAD_")
                    .map(String::from),
            );
        }
        Ok(names
            .iter()
            .filter_map(|hex| ObjectId::from_hex(hex.as_bytes()))
            .collect())
    }

    /// The full hexadecimal id of the object that `revision` names, or `None` if there is no such object.
    pub(crate) fn resolve_to_hex(&self, revision: &str) -> Result<Option<String>, GitError> {
        let command =
            self.command("rev-parse")
                .args(["--quiet", "--verify", "--end-of-options", revision]);
        Ok(command
            .optional_line()?
            .map(|hex| String::from_utf8_lossy(&hex).into()))
    }
}

/// Of `work_trees`, the innermost that contains `path`.
pub(crate) fn innermost<'a, T>(
    work_trees: &'a [T],
    path: &Path,
    top_of: fn(&T) -> &Path,
) -> Option<&'a T> {
    let around = work_trees
        .iter()
        .filter(|tree| path.starts_with(top_of(tree)));
    around.max_by_key(|tree| top_of(tree).as_os_str().len())
}

pub(crate) fn path_from(bytes: Vec<u8>) -> PathBuf {
    OsString::from_vec(bytes).into()
}
