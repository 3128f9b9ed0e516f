//! For a commit: a file in the work tree that is not the one in HEAD. The user may have edited it,
//! or an earlier run of glepfix may have written it.

use std::io;

use super::change::{Change, PathChange, WorkTree};
use super::file_run::FileRun;
use super::record::Examined;
use super::repo_context::RepoContext;
use crate::engine::{self, Job, Outcome};
use crate::repo::FactsError;
use crate::repo::blob::Blob;
use crate::repo::store::{Disk, FileContent, Store};

pub(super) fn examine<'b>(
    run: FileRun,
    in_head: &'b FileContent,
    on_disk: &'b [u8],
) -> Result<Examined<'b>, FactsError> {
    let FileContent::Bytes(committed) = in_head else {
        return examine_untracked(run, on_disk);
    };
    let outcome = run.examine(committed)?;
    if outcome.rewritten.is_none() {
        // The file stays as it is on disk, so the findings are about that content.
        let mut outcome = run.examine(on_disk)?;
        outcome.discard_fixes();
        return Ok(Examined::new(Some(on_disk), outcome));
    }
    let work_tree = if is_earlier_result(run, committed, &outcome, on_disk)? {
        WorkTree::AlreadyFixed(Blob::regular(on_disk))
    } else {
        WorkTree::Edited
    };
    Ok(Examined {
        before: Some(committed),
        outcome,
        work_tree,
    })
}

fn examine_untracked<'b>(run: FileRun, on_disk: &'b [u8]) -> Result<Examined<'b>, FactsError> {
    if run.creates_file() && run.is_needed()? {
        let outcome = run.new_file()?;
        if outcome.gives(on_disk) {
            return Ok(Examined {
                before: None,
                outcome,
                work_tree: WorkTree::AlreadyFixed(Blob::regular(on_disk)),
            });
        }
    }
    Ok(Examined {
        before: Some(on_disk),
        outcome: run.examine(on_disk)?,
        work_tree: WorkTree::Untracked,
    })
}

/// Whether a run with all or some of the rules has made `on_disk` from `committed`. The rules of
/// such a run are those that have nothing left to fix on disk.
fn is_earlier_result(
    run: FileRun,
    committed: &[u8],
    outcome: &Outcome,
    on_disk: &[u8],
) -> Result<bool, FactsError> {
    if outcome.gives(on_disk) {
        return Ok(true);
    }
    let mut applied = Vec::new();
    for &rule in run.job().rules().iter() {
        let alone = Job {
            rules: Some(&[rule]),
            ..run.job()
        };
        if engine::run(on_disk, alone)?.rewritten.is_none() {
            applied.push(rule);
        }
    }
    let earlier = Job {
        rules: Some(&applied),
        ..run.job()
    };
    Ok(engine::run(committed, earlier)?.gives(on_disk))
}

/// Compares a change of a draft with the work tree. Each of its paths may hold the old file or the
/// new one, since a killed run leaves a mixture of the two.
pub(super) fn compare_with_work_tree(repo: &RepoContext, change: &Change) -> io::Result<WorkTree> {
    for PathChange {
        path,
        before,
        after,
    } in change.by_path()
    {
        let on_disk = Disk.blob(&repo.tree.root.join(path))?;
        if !Blob::have_same_content(on_disk.as_ref(), before)
            && !Blob::have_same_content(on_disk.as_ref(), after)
        {
            return Ok(if before.is_none() {
                WorkTree::Untracked
            } else {
                WorkTree::Edited
            });
        }
    }
    Ok(WorkTree::Same)
}
