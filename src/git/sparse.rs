//! Detects a sparse checkout, without starting git in the usual case of a full checkout.

use std::path::{Path, PathBuf};

use super::program::GitCommand;

pub(crate) fn is_sparse_checkout(directory: &Path) -> bool {
    let placed_git_dir = std::env::var_os("GIT_DIR").filter(|_| is_in_placed_work_tree(directory));
    let Some(git_dir) = placed_git_dir
        .map(PathBuf::from)
        .or_else(|| guess_git_dir(directory))
    else {
        return false;
    };
    if !git_dir.join("info/sparse-checkout").exists() {
        return false;
    }
    // `info/sparse-checkout` stays when the checkout is made full again, so the configuration must be checked too.
    let command = GitCommand::new(Path::new("."), "config")
        .env("GIT_DIR", git_dir)
        .without_env("GIT_CONFIG")
        .without_env("GIT_COMMON_DIR")
        .args(["--type=bool", "--get", "core.sparseCheckout"]);
    match command.optional_line() {
        Ok(setting) => setting.is_some_and(|value| value == b"true"),
        Err(_) => true,
    }
}

/// Whether `GIT_DIR` applies to `directory`. In a hook, it names the repository of the commit, and never a master.
fn is_in_placed_work_tree(directory: &Path) -> bool {
    let placed = PathBuf::from(std::env::var_os("GIT_WORK_TREE").unwrap_or_else(|| ".".into()));
    placed.canonicalize().is_ok_and(|placed| {
        directory.starts_with(&placed)
            && guess_top(directory).is_none_or(|top| placed.starts_with(top))
    })
}

/// Guesses the top of the work tree without starting git: the nearest of `directory` and its parents that has a `.git`.
pub(crate) fn guess_top(directory: &Path) -> Option<&Path> {
    directory
        .ancestors()
        .find(|ancestor| ancestor.join(".git").exists())
}

fn guess_git_dir(directory: &Path) -> Option<PathBuf> {
    let top = guess_top(directory)?;
    let dot_git = top.join(".git");
    if !dot_git.is_file() {
        return Some(dot_git);
    }
    let link = std::fs::read_to_string(dot_git).ok()?;
    Some(top.join(link.strip_prefix("gitdir:")?.trim()))
}
