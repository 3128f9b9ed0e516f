//! The main job and the edits: plan, carry out, report.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::invocation::{Invocation, Mode};
use super::report::Report;
use super::status::Status;
use crate::apply::commit::{self, Checkouts};
use crate::apply::lock::DirectoryLock;
use crate::apply::{Applied, write};
use crate::edit::flag::RenameFlag;
use crate::edit::mask::{self, AddMask, DropMask, NewDate, NewEntry};
use crate::edit::package::{Move, Remove};
use crate::edit::{self, PackageEdit, maintainer};
use crate::files::walk::{Depth, Walk};
use crate::output::{summary, verbose};
use crate::plan::{Keep, Plan, Request, Source, Workspace};
use crate::settings::CommitBy;
use crate::store::{Disk, Store};
use crate::text::printable;

#[derive(Clone, Copy)]
pub(crate) enum Task<'a> {
    Rules,
    Edit(&'a dyn PackageEdit),
    /// An edit to the packages of the maintainer with this address.
    EditPackagesOf(&'a dyn PackageEdit, &'a str),
    AddMask(&'a NewEntry),
    DropMask(&'a DropMask),
    NewDate(&'a [String], mask::RemovalDate),
    RenameFlag(&'a RenameFlag),
    Move(&'a Move),
    Remove(&'a Remove),
}

/// What a writing run holds, so that two of them take turns.
#[derive(Default)]
struct Locks {
    roots: Vec<DirectoryLock>,
    checkouts: Option<Checkouts>,
}

pub(crate) fn run(invocation: &Invocation, paths: &[PathBuf], task: Task) -> Result<Status> {
    let walk = walk(invocation, paths);
    if let Task::Edit(edit) = task
        && edit.is_about_one_package()
        && walk.has_group_of_packages
    {
        bail!(
            "this is a fact about one package; name it as category/package, or run glepfix in its directory"
        );
    }
    run_on(invocation, walk, task)
}

pub(crate) fn run_on(invocation: &Invocation, walk: Walk, task: Task) -> Result<Status> {
    // The locks come first, so that a run that had to wait plans from what the other one wrote.
    let locks = lock(invocation, &walk)?;
    let mut workspace = open(invocation, walk, locks.checkouts.as_ref())?;
    match task {
        Task::Rules => workspace.require_history()?,
        Task::Edit(_) | Task::RenameFlag(_) => workspace.keep_only_packages(),
        Task::EditPackagesOf(_, email) => maintainer::keep_packages_of(&mut workspace, email)?,
        Task::AddMask(_)
        | Task::DropMask(_)
        | Task::NewDate(..)
        | Task::Move(_)
        | Task::Remove(_) => {}
    }
    let report = Report::new(invocation, &workspace)?;
    let request = Request {
        keep: what_to_keep(invocation.mode, &workspace, &report),
        ..report.request()
    };
    let mut plan = match task {
        Task::Rules => plan_rules(&workspace, request)?,
        Task::Edit(package_edit) | Task::EditPackagesOf(package_edit, _) => {
            edit::plan(package_edit, &workspace, request)?
        }
        Task::Move(edit) => edit.plan(&workspace, request)?,
        Task::Remove(edit) => edit.plan(&workspace, request)?,
        Task::AddMask(entry) => AddMask::plan(entry, &workspace, request)?,
        Task::DropMask(edit) => edit.plan(&workspace, request)?,
        Task::NewDate(atoms, removal) => NewDate::plan(atoms, removal, &workspace, request)?,
        Task::RenameFlag(edit) => edit.plan(&workspace, request)?,
    };
    let applied = apply(invocation, &workspace, &mut plan, locks)?;

    if invocation.mode == Mode::Write && invocation.arguments.output.exit_non_zero_on_fix {
        note_created_files(&mut plan);
    }
    report.print(&plan);
    let console = invocation.console;
    if invocation.arguments.output.verbose {
        console.details(&verbose::skipped(&workspace, &plan));
    }
    for note in workspace
        .notes()
        .iter()
        .chain(&skipped_note(&workspace, &plan))
        .chain(&plan.notes)
    {
        console.note(note);
    }
    console.summary(&summary::lines(&plan, &applied));
    let status = report.status(&plan);
    // The process ends now, and freeing all this piece by piece would only take time.
    std::mem::forget(plan);
    std::mem::forget(workspace);
    Ok(status)
}

pub(crate) fn walk(invocation: &Invocation, paths: &[PathBuf]) -> Walk {
    let depth = if invocation.arguments.files.since.is_some() {
        Depth::Roots
    } else {
        Depth::Files
    };
    if paths.is_empty() {
        Walk::of(&[".".into()], depth)
    } else {
        Walk::of(paths, depth)
    }
}

pub(crate) fn open(
    invocation: &Invocation,
    walk: Walk,
    checkouts: Option<&Checkouts>,
) -> Result<Workspace> {
    let choices = invocation.choices.clone();
    let mut workspace = if let Some(checkouts) = checkouts {
        Workspace::open(walk, &choices, &checkouts.store(), Source::Commit)?
    } else {
        let disk: Arc<dyn Store> = Arc::new(Disk);
        Workspace::open(walk, &choices, &disk, Source::WorkTree)?
    };
    invocation.tell_sources(&workspace);
    if let Some(revision) = &invocation.arguments.files.since {
        workspace.keep_changed_since(revision, &choices)?;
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
            "waiting for another glepfix in {}",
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

fn what_to_keep(mode: Mode, workspace: &Workspace, report: &Report) -> Keep {
    let commits_by_rule = workspace
        .repos
        .iter()
        .any(|repo| repo.settings.commit_by == CommitBy::Rule);
    match mode {
        Mode::Commit if commits_by_rule => Keep::SetsByRule,
        Mode::Commit => Keep::Sets,
        Mode::Write => Keep::Changes,
        Mode::Diff | Mode::Check if report.shows_diff => Keep::Changes,
        Mode::Diff | Mode::Check => Keep::Nothing,
    }
}

fn plan_rules(workspace: &Workspace, request: Request) -> Result<Plan<'_>> {
    let mut plan = Plan::of_rules(workspace, request)?;
    if !plan.has_met_files() {
        workspace.require_reason_to_be_empty()?;
        let note =
            "no metadata.xml of a category or package, and no package.mask, was among the files";
        plan.notes.push(note.into());
    }
    if plan.without_file > 0 {
        let verb = if plan.without_file == 1 {
            "has"
        } else {
            "have"
        };
        plan.notes.push(format!(
            "{} {verb} no metadata.xml; --extend-select missing makes one",
            printable::count(plan.without_file, "package")
        ));
    }
    Ok(plan)
}

/// The locks end here, so that a slow reader of the output does not hold up another run.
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
    write::sweep(workspace);
    let Some(checkouts) = locks.checkouts else {
        write::write_all(plan, progress);
        return Ok(Applied::Written);
    };
    let text = invocation.arguments.commits.message.as_deref();
    Ok(Applied::Committed(commit::commit(
        plan, &checkouts, text, progress,
    )?))
}

/// A hook shows no diff of a new file, and the commit would leave it out.
fn note_created_files(plan: &mut Plan) {
    for series in &plan.series {
        for change in series.own_changes().filter(|change| change.old.is_none()) {
            let path = printable::path(&series.repo.shown(change.path()));
            plan.notes
                .push(format!("created {path}; look at it, and `git add` it"));
        }
    }
}

fn skipped_note(workspace: &Workspace, plan: &Plan) -> Option<String> {
    let mut skipped = workspace.links.iter().chain(&plan.skipped);
    let first = printable::path(skipped.next()?);
    let more = match skipped.count() {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    Some(format!(
        "skipped {first}{more}: not a regular file, or behind a symbolic link"
    ))
}
