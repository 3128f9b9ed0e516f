//! Tells a sparse checkout, without starting git for the usual, full one.

use std::path::{Path, PathBuf};

use super::Git;

pub(crate) fn is_sparse_checkout(directory: &Path) -> bool {
    let Some(git_dir) = guess_git_dir(directory) else {
        return false;
    };
    if !git_dir.join("info/sparse-checkout").exists() {
        return false;
    }
    // The file stays when the checkout is made full again, so only the configuration can tell.
    match Git::discover(directory).and_then(|git| git.bool_setting("core.sparseCheckout")) {
        Ok(setting) => setting == Some(true),
        Err(_) => true,
    }
}

/// The top of the work tree that a directory is in, as far as that shows without git.
pub(crate) fn guess_top(directory: &Path) -> Option<&Path> {
    directory
        .ancestors()
        .find(|ancestor| ancestor.join(".git").exists())
}

fn guess_git_dir(directory: &Path) -> Option<PathBuf> {
    if let Some(git_dir) = std::env::var_os("GIT_DIR") {
        return Some(git_dir.into());
    }
    let top = guess_top(directory)?;
    let dot_git = top.join(".git");
    if !dot_git.is_file() {
        return Some(dot_git);
    }
    let link = std::fs::read_to_string(dot_git).ok()?;
    Some(top.join(link.strip_prefix("gitdir:")?.trim()))
}
