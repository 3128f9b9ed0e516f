//! For `--commit`: separates what an earlier run of glepfix wrote to the work tree from the user's own
//! edits. Only file contents are compared; git's flags are ignored.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use crate::engine::{self, Job};
use crate::facts::FactsError;
use crate::git::blob::Blob;
use crate::plan::changes::change::{Change, PathChange};
use crate::plan::changes::change_set::Description;
use crate::plan::changes::series::Series;
use crate::plan::file_run::FileRun;
use crate::plan::proposal::Planner;
use crate::plan::request::Request;
use crate::plan::result::Plan;
use crate::store::{Disk, Overlay, Store};
use crate::syntax::manifest;

/// A real path, and the file that HEAD has there.
type Undone = (PathBuf, Option<Blob>);

/// A view of the work tree in which the already written changes of `plan` are undone. Any remaining
/// difference from HEAD is the user's work.
pub(crate) fn undo(plan: &mut Plan, request: Request) -> Result<Overlay> {
    let planner = plan.planner;
    let undone: Result<Vec<Vec<Undone>>> = plan
        .series
        .par_iter_mut()
        .map(|series| undo_series(series, planner, request))
        .collect();
    let mut store = Overlay::over(Arc::new(Disk));
    for (path, file) in undone?.into_iter().flatten() {
        store.set(path, file);
    }
    Ok(store)
}

fn undo_series(series: &mut Series, planner: Planner, request: Request) -> Result<Vec<Undone>> {
    let repo = series.repo;
    let root = &repo.tree.root;
    let mut undone = Vec::new();
    let mut earlier_results = HashMap::default();
    for change in series.changes() {
        let cannot_read = || format!("cannot read {}", repo.shown(change.path()).display());
        let on_disk = Disk
            .file_or_link(&root.join(change.path()))
            .with_context(cannot_read)?;
        if Blob::have_same_content(on_disk.as_ref(), change.after()) {
            for PathChange {
                path,
                before,
                after,
            } in change.by_path()
            {
                // A rename writes the new file first, so the old one may still be there.
                if after.is_some()
                    || Disk
                        .file_or_link(&root.join(path))
                        .with_context(cannot_read)?
                        .is_none()
                {
                    undone.push((root.join(path), before.cloned()));
                }
            }
        } else if let Some(on_disk) = on_disk
            && !Blob::have_same_content(Some(&on_disk), change.before())
            && is_earlier_result(series, change, &on_disk, planner, request)?
        {
            undone.push((root.join(change.path()), change.before().cloned()));
            earlier_results.insert(change.path().to_owned(), on_disk);
        }
    }
    for change in series.changes_mut() {
        change.earlier_result = earlier_results.remove(change.path());
    }
    Ok(undone)
}

/// Whether `on_disk` is the result of running only some of the rules on the old file of `change`.
fn is_earlier_result(
    series: &Series,
    change: &Change,
    on_disk: &Blob,
    planner: Planner,
    request: Request,
) -> Result<bool> {
    let Some(before) = change
        .before()
        .filter(|_| planner == Planner::Rules && !on_disk.is_link())
    else {
        return Ok(false);
    };
    if change.is_of_manifest() {
        let changed: HashSet<&Path> = series.own_changes().map(Change::path).collect();
        let is_changed =
            |name: &[u8]| changed.contains(&*change.path().with_file_name(OsStr::from_bytes(name)));
        let mut old = before.content.to_vec();
        if change.removes_signature() {
            old = manifest::without_signature(&old).unwrap_or(old);
        }
        return Ok(manifest::are_equal_but_for(
            &old,
            &on_disk.content,
            &is_changed,
        ));
    }
    for set in &series.sets {
        if let Description::Fixes { target, .. } = set.description
            && target.path == change.path()
        {
            let run = FileRun {
                repo: set.repo,
                target,
                edit: None,
                request,
            };
            return Ok(some_rules_give(run, &before.content, &on_disk.content)?);
        }
    }
    Ok(false)
}

/// Whether some of the rules turn `before` into `after`. The rules tried are those that find nothing to fix in `after`.
fn some_rules_give(run: FileRun, before: &[u8], after: &[u8]) -> Result<bool, FactsError> {
    let mut applied = Vec::new();
    for &rule in run.job().rules().iter() {
        let alone = Job {
            rules: Some(&[rule]),
            ..run.job()
        };
        if engine::run(after, alone)?.rewritten.is_none() {
            applied.push(rule);
        }
    }
    let earlier = Job {
        rules: Some(&applied),
        ..run.job()
    };
    Ok(engine::run(before, earlier)?.gives(after))
}
