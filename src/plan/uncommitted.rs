//! For a commit, which plans from HEAD while the diff shows the work tree. A file may differ between
//! the two because the user has edited it or an earlier run has written it, and so may the facts.

use std::io;

use super::change::{Change, PathChange, WorkTree};
use super::file_run::FileRun;
use super::record::{Examined, record, record_missing, record_skipped};
use super::repo_context::RepoContext;
use super::result::Plan;
use crate::engine::{self, Diagnostic, Job, Origin, Outcome};
use crate::facts::{Facts, FactsError};
use crate::files::target::FileKind;
use crate::fix::Severity;
use crate::git::blob::Blob;
use crate::store::{Disk, FileContent, Store};
use crate::text::Message;

/// Plans a file from HEAD, unless the diff would show something else. `uncommitted` is the content
/// in the work tree, if that differs from HEAD's.
pub(super) fn add_file<'a>(
    plan: &mut Plan<'a>,
    run: FileRun<'a, '_>,
    work_tree_facts: &'a Facts,
    in_head: &FileContent,
    uncommitted: Option<&FileContent>,
) -> Result<(), FactsError> {
    let on_disk = uncommitted.unwrap_or(in_head);
    let as_in_diff = FileRun {
        facts: work_tree_facts,
        ..run
    };
    let shown =
        or_unreadable(as_in_diff.outcome_of(on_disk))?.and_then(|outcome| outcome.rewritten);
    let mut examined = match (in_head, uncommitted) {
        (FileContent::Bytes(bytes), None) => Examined::new(Some(bytes), run.examine(bytes)?),
        (_, Some(FileContent::Bytes(bytes))) => examine(run, in_head, bytes)?,
        (FileContent::NotRegular, None) | (_, Some(FileContent::NotRegular)) => {
            record_skipped(plan, run);
            return Ok(());
        }
        (FileContent::Missing, None) => {
            let made =
                or_unreadable(run.outcome_of(in_head))?.and_then(|outcome| outcome.rewritten);
            if made.map(|made| made.bytes) == shown.map(|shown| shown.bytes) {
                return record_missing(plan, run);
            }
            leave(
                plan,
                run,
                Severity::Error,
                "the ebuilds of its package are not committed as they are",
            );
            return Ok(());
        }
        (_, Some(FileContent::Missing)) => {
            let outcome = or_unreadable(run.outcome_of(in_head))?
                .filter(|outcome| outcome.rewritten.is_some());
            let would_change = outcome.is_some();
            if let (Some(outcome), FileContent::Bytes(bytes)) = (outcome, in_head)
                && run.target.kind == FileKind::Updates
                && outcome.gives(b"")
            {
                // An earlier run has deleted it.
                record(plan, run, Examined::new(Some(bytes), outcome));
                return Ok(());
            }
            if would_change || shown.is_some() {
                let severity = if shown.is_some() {
                    Severity::Error
                } else {
                    Severity::Warning
                };
                leave(plan, run, severity, "it is deleted in the work tree");
            }
            return Ok(());
        }
    };

    // A change to an edited or untracked file is refused later, together with all others of its kind.
    let is_refused = matches!(examined.work_tree, WorkTree::Edited | WorkTree::Untracked)
        && examined.outcome.rewritten.is_some();
    let as_it_is = match on_disk {
        FileContent::Bytes(bytes) => Some(bytes),
        FileContent::Missing | FileContent::NotRegular => None,
    };
    let after_commit = examined
        .outcome
        .rewritten
        .as_ref()
        .map(|rewritten| &rewritten.bytes)
        .or(as_it_is);
    let after_diff = shown
        .as_ref()
        .map(|rewritten| &rewritten.bytes)
        .or(as_it_is);
    if !is_refused && after_commit != after_diff {
        if uncommitted.is_some() && examined.outcome.rewritten.is_none() {
            // The user is still working on the file, which need not fail a run over the whole tree.
            let severity = if run.edit.is_some() {
                Severity::Error
            } else {
                Severity::Warning
            };
            leave(plan, run, severity, "it has uncommitted edits");
        } else {
            leave(
                plan,
                run,
                Severity::Error,
                "its changes depend on other files that are not committed, such as an ebuild",
            );
            // The findings are about HEAD, and may be wrong for the work tree.
            examined.outcome.rewritten = None;
            examined.outcome.diagnostics.clear();
        }
    }
    record(plan, run, examined);
    Ok(())
}

/// A directory that cannot be read is reported when the file is planned from HEAD.
fn or_unreadable(
    outcome: Result<Option<Outcome<'_>>, FactsError>,
) -> Result<Option<Outcome<'_>>, FactsError> {
    match outcome {
        Err(FactsError::Unreadable(_)) => Ok(None),
        other => other,
    }
}

fn leave(plan: &mut Plan, run: FileRun, severity: Severity, cause: &str) {
    let message = Message::new(format!("the file was left as it is, since {cause}"))
        .help("commit or stash that work first, or use --write");
    plan.diagnostics.push(Diagnostic {
        severity,
        ..Diagnostic::error(&run.shown(), Origin::Commit, message)
    });
}

fn examine<'b>(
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
