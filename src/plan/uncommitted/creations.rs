//! Never creates a file that git tracks but that is missing on disk: the next commit would lose the tracked content.

use std::path::Path;

use anyhow::{Context, Result};
use foldhash::HashSet;

use crate::engine::{Diagnostic, Origin};
use crate::git::{self, Tracking};
use crate::messages::{Message, listed, printable};
use crate::plan::proposal::Planner;
use crate::plan::repo_context::RepoContext;
use crate::plan::request::Request;
use crate::plan::result::Plan;

/// Removes from `plan` the changes that would create a file in `repo` that git tracks but that is missing on disk.
pub(crate) fn leave_out_tracked(
    plan: &mut Plan,
    repo: &RepoContext,
    request: Request,
) -> Result<()> {
    let root = &repo.tree.root;
    let mut created: Vec<&Path> = Vec::new();
    for series in plan
        .series
        .iter()
        .filter(|series| series.repo.tree.root == *root)
    {
        for change in series.changes() {
            if change.old.is_none() || change.renamed_from().is_some() {
                created.push(change.path());
            }
        }
    }
    if created.is_empty() {
        return Ok(());
    }
    let real_paths = created.iter().map(|path| root.join(path)).collect();
    let tracked =
        git::tracked_among(root, &real_paths).context("cannot tell which files git tracks")?;
    let mut blocked = HashSet::default();
    let mut errors = Vec::new();
    let mut skipped = HashSet::default();
    for path in created {
        let real_path = root.join(path);
        // If the file is on disk, an earlier run created it and `git add` staged it.
        let Some(&tracking) = tracked
            .get(&real_path)
            .filter(|_| real_path.symlink_metadata().is_err())
        else {
            continue;
        };
        let shown = repo.shown(path);
        errors.push(Diagnostic::error(
            &shown,
            Origin::Commit,
            why_not_created(tracking),
        ));
        if tracking == Tracking::Skipped {
            skipped.insert(shown);
        }
        blocked.insert(real_path);
    }
    if blocked.is_empty() {
        return Ok(());
    }
    plan.leave_out(&blocked, request)?;
    if plan.planner != Planner::Rules {
        return plan.add_errors(errors);
    }
    // The rules report a deleted file as missing. A file outside a sparse checkout is not missing.
    plan.report
        .diagnostics
        .retain(|finding| !skipped.contains(&*finding.at.path));
    let paths: Vec<String> = errors
        .iter()
        .map(|error| printable::path(&error.at.path))
        .collect();
    plan.report.notes.push(format!(
        "these files were not created, because git already tracks them: {}; check them out, or \
         delete them with `git rm`",
        listed(&paths)
    ));
    Ok(())
}

fn why_not_created(tracking: Tracking) -> Message {
    match tracking {
        Tracking::Skipped => Message::new(
            "cannot create this file, because it already exists outside the sparse checkout",
        )
        .help("check out the file with `git sparse-checkout add`, then run the command again"),
        Tracking::CheckedOut => {
            Message::new("cannot create this file, because it was deleted but git still tracks it")
                .help("restore the file with `git restore`, or confirm the deletion with `git rm`")
        }
    }
}
