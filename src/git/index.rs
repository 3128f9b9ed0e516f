//! The files that git's index has, whether or not they are on the disk.

use std::path::{Path, PathBuf};

use foldhash::HashMap;

use super::{Git, GitError, Libgit2Repository, path_from};

/// Whether git expects a tracked file on the disk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tracking {
    CheckedOut,
    /// A sparse checkout leaves the file out.
    Skipped,
}

/// The tracked files below `root`, by their real paths. There are none outside a git work tree.
pub(crate) fn tracked_files(root: &Path) -> Result<HashMap<PathBuf, Tracking>, GitError> {
    let result = match Git::discover(root) {
        Ok(git) => ask_git(&git, root),
        Err(GitError::NotInstalled) => ask_libgit2(root),
        Err(error) => Err(error),
    };
    match result {
        Err(GitError::Outside(_)) => Ok(HashMap::default()),
        result => result,
    }
}

fn ask_git(git: &Git, root: &Path) -> Result<HashMap<PathBuf, Tracking>, GitError> {
    let records = git
        .command("ls-files")
        .env("GIT_LITERAL_PATHSPECS", "1")
        .args(["-t", "-z", "--full-name", "--"])
        .arg(root)
        .run()?;
    let mut files = HashMap::default();
    // Each record is a letter, a space and a name.
    for record in records.split(|&byte| byte == 0) {
        if let [letter, b' ', name @ ..] = record {
            let tracking = if *letter == b'S' {
                Tracking::Skipped
            } else {
                Tracking::CheckedOut
            };
            files.insert(git.top.join(path_from(name.into())), tracking);
        }
    }
    Ok(files)
}

fn ask_libgit2(root: &Path) -> Result<HashMap<PathBuf, Tracking>, GitError> {
    let Libgit2Repository { repository, top } = Libgit2Repository::open(root)?;
    let mut files = HashMap::default();
    for entry in repository.index()?.iter() {
        let flags = git2::IndexEntryExtendedFlag::from_bits_truncate(entry.flags_extended);
        let tracking = if flags.is_skip_worktree() {
            Tracking::Skipped
        } else {
            Tracking::CheckedOut
        };
        files.insert(top.join(path_from(entry.path)), tracking);
    }
    Ok(files)
}
