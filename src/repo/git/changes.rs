//! The files that `--since` looks at.

use std::path::{Path, PathBuf};

use git2::DiffOptions;

use super::{Fallback, Git, GitError, path_from};

/// The real paths in a part of a directory that differ from the merge base of HEAD and `revision`.
/// Untracked files are included, and so are deleted ones.
pub(crate) fn changed_since(
    directory: &Path,
    part: &Path,
    revision: &str,
) -> Result<Vec<PathBuf>, GitError> {
    match Git::discover(directory) {
        Ok(git) => ask_git(&git, part, revision),
        Err(GitError::NotInstalled) => ask_libgit2(&Fallback::open(directory)?, revision),
        Err(error) => Err(error),
    }
}

/// Asks for the untracked and the changed files at the same time, which `git status` would not do.
fn ask_git(git: &Git, part: &Path, revision: &str) -> Result<Vec<PathBuf>, GitError> {
    let (untracked, tracked) = rayon::join(
        || list(git, "ls-files", &["--others", "--exclude-standard"], part),
        || tracked_changes(git, part, revision),
    );
    let mut paths = Vec::new();
    for answer in [untracked, tracked] {
        for name in answer?
            .split(|&byte| byte == 0)
            .filter(|name| !name.is_empty())
        {
            paths.push(git.top.join(path_from(name.into())));
        }
    }
    Ok(paths)
}

fn tracked_changes(git: &Git, part: &Path, revision: &str) -> Result<Vec<u8>, GitError> {
    let base = merge_base(git, revision)?;
    let options = [
        "--name-only",
        "--no-renames",
        "--no-relative",
        "--ignore-submodules",
        &base,
    ];
    match list(git, "diff", &options, part) {
        Err(_) if git.is_partial_clone()? => Err(GitError::TreesNotFetched(base)),
        answer => answer,
    }
}

/// The names that a git command lists, each ended by a NUL.
fn list(git: &Git, name: &'static str, options: &[&str], part: &Path) -> Result<Vec<u8>, GitError> {
    let command = git
        .command_with(&["diff.autoRefreshIndex=true"], name)
        .arg("-z")
        .args(options.iter().copied());
    // Without a path to match, git is quicker.
    if part == git.top {
        return command.run();
    }
    command
        .env("GIT_LITERAL_PATHSPECS", "1")
        .arg("--")
        .arg(part)
        .run()
}

fn merge_base(git: &Git, revision: &str) -> Result<String, GitError> {
    let unknown = |name: &str| GitError::UnknownRevision(name.into());
    let object = git
        .resolve_to_hex(revision)?
        .ok_or_else(|| unknown(revision))?;
    match git
        .command("merge-base")
        .args([&object, "HEAD"])
        .optional_line()
    {
        Ok(Some(base)) => Ok(String::from_utf8_lossy(&base).into()),
        Ok(None) => Err(GitError::NoMergeBase(revision.into())),
        Err(_) if git.resolve_to_hex("HEAD")?.is_none() => Err(unknown("HEAD")),
        Err(_) => Err(unknown(revision)),
    }
}

fn ask_libgit2(fallback: &Fallback, revision: &str) -> Result<Vec<PathBuf>, GitError> {
    let repository = &fallback.repository;
    let commit = |name: &str| {
        let found = repository
            .revparse_single(name)
            .and_then(|object| object.peel_to_commit());
        found.map_err(|_| GitError::UnknownRevision(name.into()))
    };
    let base = repository
        .merge_base(commit(revision)?.id(), commit("HEAD")?.id())
        .map_err(|_| GitError::NoMergeBase(revision.into()))?;
    let tree = repository.find_commit(base)?.tree()?;
    let mut options = DiffOptions::new();
    options
        .include_untracked(true)
        .recurse_untracked_dirs(true)
        .include_typechange(true)
        .ignore_submodules(true);
    let diff = repository.diff_tree_to_workdir_with_index(Some(&tree), Some(&mut options))?;
    let names = diff.deltas().filter_map(|delta| delta.new_file().path());
    Ok(names.map(|name| fallback.top.join(name)).collect())
}
