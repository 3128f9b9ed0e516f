//! Detects what kind of hook started a `--staged` run. pre-commit's environment variables tell this only in part.

use std::path::{Path, PathBuf};

use anyhow::Result;
use foldhash::HashSet;

use super::args::Arguments;
use crate::git::{Difference, Git};
use crate::plan::HookCaller;

/// `None` if the named files are checked in full, in the work tree rather than the index.
pub(super) fn caller(arguments: &Arguments) -> Result<Option<HookCaller>> {
    if !arguments.files.pre_commit {
        return Ok(arguments.files.staged.then_some(HookCaller::Plain));
    }
    let variable = |name| std::env::var(name).ok();
    if let (Some(from), Some(to)) = (
        variable("PRE_COMMIT_FROM_REF"),
        variable("PRE_COMMIT_TO_REF"),
    ) {
        return Ok(Some(HookCaller::PreCommitRange { from, to }));
    }
    let here = Path::new(".").canonicalize()?;
    let git = Git::discover(&here)?;
    if !git.merged_commits()?.is_empty() {
        return Ok(Some(HookCaller::PreCommitMerge));
    }
    let is_run_by_git = std::env::var_os("GIT_INDEX_FILE").is_some();
    if is_run_by_git || are_staged(&git, &here, &arguments.paths)? {
        return Ok(Some(HookCaller::PreCommit));
    }
    Ok(None)
}

/// For a commit, pre-commit passes only staged files, and stashes their other edits. Any other file
/// comes from `--all-files` or `--files`.
fn are_staged(git: &Git, here: &Path, paths: &[PathBuf]) -> Result<bool> {
    let paths_in = |difference: Difference| -> HashSet<PathBuf> {
        difference.files.into_iter().map(|file| file.path).collect()
    };
    let staged = paths_in(Difference::staged(git, None)?);
    let unstaged = paths_in(Difference::unstaged(git)?);
    let mut real_paths = paths.iter().map(|path| path_clean::clean(here.join(path)));
    Ok(real_paths.all(|path| staged.contains(&path) && !unstaged.contains(&path)))
}
