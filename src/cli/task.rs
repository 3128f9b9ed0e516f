//! Runs the rules or an edit command: plan, apply, report.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::invocation::{Invocation, Mode};
use super::reporter::Reporter;
use super::status::Status;
use crate::apply::commit::{self, Checkouts};
use crate::apply::lock::DirectoryLock;
use crate::apply::{Applied, write};
use crate::files::kind::UPDATES;
use crate::files::walk::{Depth, Walk};
use crate::messages::printable;
use crate::output::{summary, verbose};
use crate::plan::{EditCommand, Plan, Report, Workspace};
use crate::store::{Disk, Store};

/// The locks that keep two runs from writing at the same time.
#[derive(Default)]
struct Locks {
    roots: Vec<DirectoryLock>,
    checkouts: Option<Checkouts>,
}

pub(crate) fn run_rules(invocation: &Invocation, paths: &[PathBuf]) -> Result<Status> {
    let mut walk = walk(invocation, paths)?;
    if invocation.mode == Mode::Commit && walk.depth == Depth::Files {
        // `profiles/updates` is the only directory in which rules delete files.
        let updates = Path::new(UPDATES);
        for tree in &mut walk.trees {
            if tree
                .directories
                .iter()
                .any(|directory| updates.starts_with(directory))
            {
                tree.add_deleted_targets(updates, |_| true)?;
            }
        }
    }
    run(invocation, walk, None)
}

pub(crate) fn edit_packages(
    invocation: &Invocation,
    paths: &[PathBuf],
    edit: &dyn EditCommand,
) -> Result<Status> {
    run(invocation, walk(invocation, paths)?, Some(edit))
}

/// Runs an edit that only makes sense for one package. A group of packages, such as a category, is refused.
pub(crate) fn edit_one_package(
    invocation: &Invocation,
    paths: &[PathBuf],
    edit: &dyn EditCommand,
) -> Result<Status> {
    let walk = walk(invocation, paths)?;
    if walk.has_group_of_packages {
        bail!(
            "this command needs exactly one package; give it as category/package, or run glepfix \
             in the package's directory"
        );
    }
    run(invocation, walk, Some(edit))
}

/// Runs an edit, or with `None` the selected rules.
pub(crate) fn run(
    invocation: &Invocation,
    walk: Walk,
    edit: Option<&dyn EditCommand>,
) -> Result<Status> {
    // Lock before reading, so that a run that had to wait plans from what the earlier run wrote.
    let locks = lock(invocation, &walk)?;
    let workspace = open(invocation, walk, locks.checkouts.as_ref())?;
    if edit.is_none() {
        workspace.require_history()?;
    }
    let reporter = Reporter::new(invocation, &workspace)?;
    let mut plan = Plan::new(&workspace, edit, reporter.request())?;
    if let Some(staged) = &workspace.staged
        && invocation.mode != Mode::Check
    {
        plan.spare_unstaged_work(staged, reporter.request())?;
    }
    // A repository need not have a package.mask.
    let may_be_empty = edit.is_none() && workspace.is_about_profiles();
    if !plan.report.has_met_files() && !may_be_empty {
        workspace.require_reason_to_be_empty()?;
    }
    if edit.is_none() {
        note_missing_files(&mut plan.report, &workspace);
    }
    let applied = apply(invocation, &workspace, &mut plan, locks)?;

    if invocation.mode == Mode::Write && invocation.arguments.output.exit_non_zero_on_fix {
        note_created_files(&mut plan);
    }
    reporter.print(&plan);
    let console = invocation.console;
    if invocation.arguments.output.verbose {
        console.details(&verbose::skipped(&workspace, &plan));
    }
    for note in workspace
        .notes()
        .iter()
        .chain(&skipped_note(&workspace, &plan))
        .chain(&plan.report.notes)
    {
        console.note(note);
    }
    console.summary(&summary::lines(&plan, &applied));
    let status = reporter.status(&plan);
    // The process ends now, so freeing `plan` and `workspace` would only waste time.
    std::mem::forget(plan);
    std::mem::forget(workspace);
    Ok(status)
}

pub(crate) fn walk(invocation: &Invocation, paths: &[PathBuf]) -> Result<Walk> {
    let depth = if invocation.arguments.files.since.is_some() || invocation.staged_for.is_some() {
        Depth::Roots
    } else {
        Depth::Files
    };
    Ok(Walk::of(&super::paths::existing(paths)?, depth))
}

pub(crate) fn open(
    invocation: &Invocation,
    walk: Walk,
    checkouts: Option<&Checkouts>,
) -> Result<Workspace> {
    let choices = &invocation.choices;
    let store: Arc<dyn Store> = match checkouts {
        Some(checkouts) => checkouts.store(),
        None => Arc::new(Disk),
    };
    let mut workspace = match &invocation.staged_for {
        Some(caller) => Workspace::open_staged(walk, choices, caller)?,
        None => Workspace::open(walk, choices, &store)?,
    };
    invocation.tell_sources(&workspace);
    if let Some(revision) = &invocation.arguments.files.since {
        workspace.keep_changed_since(revision, choices)?;
    }
    Ok(workspace)
}

fn lock(invocation: &Invocation, walk: &Walk) -> Result<Locks> {
    let mut locks = Locks::default();
    if !matches!(invocation.mode, Mode::Write | Mode::Commit) {
        return Ok(locks);
    }
    let on_wait = |directory: &Path| {
        invocation.console.note(&format!(
            "waiting for another glepfix process to finish in {}",
            directory.display()
        ));
    };
    let trees = walk.trees.iter().filter(|tree| tree.is_worth_opening());
    let roots: Vec<&Path> = trees.map(|tree| tree.root.as_path()).collect();
    for root in &roots {
        let lock = DirectoryLock::acquire(root, || on_wait(root));
        locks
            .roots
            .push(lock.with_context(|| format!("cannot lock {}", root.display()))?);
    }
    if invocation.mode == Mode::Commit {
        locks.checkouts = Some(Checkouts::open(&roots, &on_wait)?);
    }
    Ok(locks)
}

fn note_missing_files(report: &mut Report, workspace: &Workspace) {
    // Many commits have no file that glepfix checks, so a hook does not remark on that.
    if !report.has_met_files() && workspace.staged.is_none() {
        let note = "found no package.mask and no metadata.xml of a category or package, so nothing was checked";
        report.notes.push(note.into());
    }
    if report.without_file > 0 {
        let verb = if report.without_file == 1 {
            "has"
        } else {
            "have"
        };
        let packages = printable::count(report.without_file, "package");
        report.notes.push(format!(
            "{packages} {verb} no metadata.xml; pass `--extend-select missing-file` to create the file"
        ));
    }
}

/// Releases `locks` before the report is printed, so that a slow pager or pipe does not block another run.
fn apply(
    invocation: &Invocation,
    workspace: &Workspace,
    plan: &mut Plan,
    locks: Locks,
) -> Result<Applied> {
    if !matches!(invocation.mode, Mode::Write | Mode::Commit) {
        return Ok(Applied::Shown);
    }
    let progress = invocation.console.progress();
    write::sweep(workspace, plan);
    let Some(checkouts) = locks.checkouts else {
        write::write_all(plan, progress);
        return Ok(Applied::Written);
    };
    let text = invocation.arguments.commits.message.as_deref();
    Ok(Applied::Committed(commit::commit(
        plan, &checkouts, text, progress,
    )?))
}

/// Adds a note for each created file. A hook shows no diff of a new file, and the user's commit would omit the file.
fn note_created_files(plan: &mut Plan) {
    for series in &plan.series {
        for change in series.own_changes().filter(|change| change.old.is_none()) {
            let path = printable::path(&series.repo.shown(change.path()));
            plan.report.notes.push(format!(
                "created {path}; check the new file, then stage it with `git add`"
            ));
        }
    }
}

fn skipped_note(workspace: &Workspace, plan: &Plan) -> Option<String> {
    let mut skipped = workspace.links.iter().chain(&plan.report.skipped);
    let first = printable::path(skipped.next()?);
    let more = match skipped.count() {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    Some(format!(
        "skipped {first}{more}: not a regular file, or reached through a symbolic link"
    ))
}
