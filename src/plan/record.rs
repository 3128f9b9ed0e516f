//! Puts what the engine has made of one file into the plan: its change, its findings and the counts.

use super::change::{Change, Reason, WorkTree};
use super::change_set::{ChangeSet, Series};
use super::file_run::FileRun;
use super::manifest;
use super::request::Keep;
use super::result::Plan;
use super::subject::Subject;
use crate::engine::{Diagnostic, Origin, Outcome, Rewritten};
use crate::facts::FactsError;
use crate::files::target::{FileKind, Selected};
use crate::fix::Rank;
use crate::git::blob::{Blob, FileMode};

pub(super) struct Examined<'b> {
    /// The content that the engine started from, or `None` for a new file.
    pub(super) before: Option<&'b [u8]>,
    pub(super) outcome: Outcome<'b>,
    pub(super) work_tree: WorkTree,
}

impl<'b> Examined<'b> {
    pub(super) fn new(before: Option<&'b [u8]>, outcome: Outcome<'b>) -> Self {
        Self {
            before,
            outcome,
            work_tree: WorkTree::Same,
        }
    }
}

pub(super) fn record<'a>(plan: &mut Plan<'a>, run: FileRun<'a, '_>, mut examined: Examined) {
    count(plan, run);
    if let Some(rewritten) = &examined.outcome.rewritten {
        match series_of(run, &examined, rewritten) {
            Ok(series) => {
                plan.changed += 1;
                plan.changed_in_layout += usize::from(is_unchosen_layout(run, rewritten));
                if run.request.keep != Keep::Nothing {
                    plan.series.push(series);
                }
            }
            Err(obstacle) => {
                plan.diagnostics.push(*obstacle);
                examined.outcome.discard_fixes();
            }
        }
    }
    if !examined.outcome.diagnostics.is_empty() {
        let request = run.request;
        plan.diagnostics.extend(examined.outcome.report(
            &run.shown(),
            request.view,
            request.with_excerpts,
        ));
    }
}

fn count(plan: &mut Plan, run: FileRun) {
    match run.target.kind {
        FileKind::Projects => {}
        FileKind::Mask | FileKind::Sister(_) | FileKind::Script(_) | FileKind::Updates
            if run.edit.is_none() && run.job().rules().is_empty() =>
        {
            plan.unexamined.push(run.shown());
        }
        _ => plan.checked += 1,
    }
}

/// Whether only the layout changes, and the user has not chosen the style that asks for it.
fn is_unchosen_layout(run: FileRun, rewritten: &Rewritten) -> bool {
    let mut notes = rewritten.steps.iter().flat_map(|step| &step.notes);
    run.repo.settings.style.is_none() && notes.all(|note| note.kind.rank == Rank::Cosmetic)
}

/// The error says why the file must stay as it is.
fn series_of<'a>(
    run: FileRun<'a, '_>,
    examined: &Examined,
    rewritten: &Rewritten,
) -> Result<Series<'a>, Box<Diagnostic>> {
    let FileRun { repo, target, .. } = run;
    let real_path = repo.tree.path_of(target);
    let mode = repo.store.mode(&real_path).map_err(|error| {
        Diagnostic::error(
            &run.shown(),
            Origin::Io,
            format!("cannot read the file: {error}"),
        )
    })?;
    let blob = |content: &[u8]| Blob {
        content: content.into(),
        mode: mode.unwrap_or(FileMode::Regular),
    };
    let reason = |notes| Reason::Fixes {
        kind: target.kind,
        notes,
    };
    let change = |before, after: Blob, notes| {
        let mut change = Change::in_place(&target.path, before, after, reason(notes));
        // A file of `profiles/updates` goes with its last line.
        change
            .new
            .take_if(|new| target.kind == FileKind::Updates && new.blob.content.is_empty());
        change
    };
    let file = Change {
        work_tree: examined.work_tree.clone(),
        ..change(
            examined.before.map(blob),
            blob(&rewritten.bytes),
            Vec::new(),
        )
    };
    let manifest = manifest::change_for(repo, target, &file)?;

    let mut sets = Vec::new();
    let subject = || Subject::of(&real_path, target);
    if run.request.keep == Keep::Sets {
        let notes = rewritten
            .steps
            .iter()
            .flat_map(|step| step.notes.clone())
            .collect();
        let file = Change {
            reason: reason(notes),
            ..file.clone()
        };
        sets.push(ChangeSet {
            subject: subject(),
            summary: None,
            bugs: Vec::new(),
            step: None,
            changes: manifest.iter().cloned().chain([file]).collect(),
        });
    } else if run.request.keep == Keep::SetsByRule {
        let mut file_so_far = file.before().cloned();
        let mut manifest_so_far = manifest.as_ref().and_then(Change::before).cloned();
        for step in &rewritten.steps {
            let after = blob(step.content.as_ref().unwrap_or(&rewritten.bytes));
            let mut changes = Vec::new();
            if let Some(before) = manifest_so_far.take() {
                let updated = manifest::update(repo, &target.path, before, &after.content)?;
                manifest_so_far = updated.after().cloned();
                changes.push(updated);
            }
            let before = file_so_far.replace(after.clone());
            changes.push(change(before, after, step.notes.clone()));
            sets.push(ChangeSet {
                subject: subject(),
                summary: None,
                bugs: Vec::new(),
                step: Some(step.order),
                changes,
            });
        }
    }
    // The Manifest is written first. If the run is killed in between, the next one still finds the
    // old file, and so looks at the Manifest again.
    Ok(Series {
        repo,
        written_last: None,
        changes: manifest.into_iter().chain([file]).collect(),
        sets,
    })
}

pub(super) fn record_missing<'a>(
    plan: &mut Plan<'a>,
    run: FileRun<'a, '_>,
) -> Result<(), FactsError> {
    match run.is_needed() {
        Ok(false) => {}
        Ok(true) if run.was_missing_before()? => {}
        Ok(true) if run.creates_file() => record(plan, run, Examined::new(None, run.new_file()?)),
        Ok(true) => plan.without_file += 1,
        Err(error) if run.creates_file() => {
            plan.fail(&run.shown(), format!("the file was not made: {error}"));
        }
        Err(error) => plan
            .notes
            .push(format!("a package may lack its metadata.xml: {error}")),
    }
    Ok(())
}

/// Records a path at which something else than a regular file is.
pub(super) fn record_skipped(plan: &mut Plan, run: FileRun) {
    if run.target.kind != FileKind::Projects && run.target.selected != Selected::ThroughFacts {
        plan.skipped.push(run.shown());
    }
}
