//! The main job, and the maintainer edits: plan, carry out, report.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::report::Report;
use super::sites::Workspace;
use super::{Invocation, Mode, Status, show};
use crate::apply::commit::{self, Checkouts};
use crate::apply::lock::DirectoryLock;
use crate::apply::write;
use crate::output::summary::{self, Fate};
use crate::plan::{Disk, Keep, Plan, Request, Source};
use crate::printable;
use crate::rules::maintainer_edit::MaintainerEdit;
use crate::settings::CommitBy;

pub fn run(
    invocation: &Invocation,
    paths: &[PathBuf],
    edit: Option<&MaintainerEdit>,
) -> Result<Status> {
    let &Invocation {
        arguments,
        mode,
        console,
    } = invocation;
    let mut workspace = Workspace::open(invocation, paths)?;
    if let Some(edit) = edit {
        workspace.keep_only_packages();
        workspace
            .sites
            .iter_mut()
            .for_each(|site| site.settings.only_edit(edit.clone()));
    }
    workspace.require_history()?;
    let report = Report::new(invocation, &workspace)?;

    // The locks come before the plan, so that a run that had to wait plans from what the other one wrote.
    let on_wait = |directory: &Path| {
        console.note(&format!(
            "waiting for another glepfix in {}",
            directory.display()
        ))
    };
    let mut locks = Vec::new();
    for root in workspace
        .sites
        .iter()
        .map(|site| &site.tree.root)
        .filter(|_| matches!(mode, Mode::Write | Mode::Commit))
    {
        locks.push(
            DirectoryLock::acquire(root, || on_wait(root))
                .with_context(|| format!("cannot lock {}", root.display()))?,
        );
    }
    let checkouts = (mode == Mode::Commit)
        .then(|| Checkouts::open(&workspace.sites, on_wait))
        .transpose()?;

    let keep = match mode {
        Mode::Commit
            if workspace
                .sites
                .iter()
                .any(|site| site.settings.commit_by == CommitBy::Rule) =>
        {
            Keep::StepContents
        }
        Mode::Commit => Keep::Steps,
        _ if mode == Mode::Write || report.shows_diff => Keep::Contents,
        _ => Keep::Nothing,
    };
    let source = checkouts
        .as_ref()
        .map_or(&Disk as &dyn Source, |checkouts| checkouts);
    let mut plan = Plan::make(
        &workspace.sites,
        Request {
            view: report.view,
            keep,
            with_excerpts: report.shows_excerpts,
            source,
        },
        console.progress(),
    )?;
    workspace.require_files(plan.checked + plan.diagnostics.len())?;
    if let Some(MaintainerEdit::Drop { email: old } | MaintainerEdit::Rename { old, .. }) =
        edit.filter(|_| plan.changed == 0 && workspace.failures.is_empty())
    {
        show::require_listed(&workspace, old)?;
    }

    if !locks.is_empty() {
        write::sweep(&workspace.sites);
    }
    let fate = match &checkouts {
        Some(checkouts) => Fate::Committed(commit::commit(
            &mut plan,
            checkouts,
            arguments.commits.message.as_deref(),
            console.progress(),
        )?),
        None if mode == Mode::Write => {
            write::write_all(&mut plan, console.progress());
            Fate::Written
        }
        None => Fate::Shown,
    };
    // A slow reader of the output must not hold up another run.
    drop((locks, checkouts));

    plan.diagnostics.extend(workspace.failures.iter().cloned());
    plan.sort_diagnostics();
    report.print(&plan);
    notes(invocation, &workspace, &plan, edit);
    console.summary(&summary::lines(&plan, &fate));
    let status = report.status(&plan);
    // The process ends now, and freeing a large plan piece by piece would only take time.
    std::mem::forget(plan);
    Ok(status)
}

fn notes(
    invocation: &Invocation,
    workspace: &Workspace,
    plan: &Plan,
    edit: Option<&MaintainerEdit>,
) {
    let console = invocation.console;
    workspace.notes().iter().for_each(|note| console.note(note));
    if let Some(first) = workspace.links.iter().chain(&plan.skipped).next() {
        let more = Some(workspace.links.len() + plan.skipped.len() - 1)
            .filter(|&more| more > 0)
            .map(|more| format!(" and {more} more"));
        console.note(&format!(
            "skipped {}{}: not a regular file, or behind a symbolic link",
            printable::path(first),
            more.unwrap_or_default()
        ));
    }
    match edit {
        Some(MaintainerEdit::Add { email, .. })
            if plan.changed == 0 && plan.diagnostics.is_empty() =>
        {
            console.note(&format!("{email} is listed already"))
        }
        None if plan.checked == 0 && plan.diagnostics.is_empty() => console.note(
            "no metadata.xml of a category or package, and no package.mask, was among the files",
        ),
        _ => {}
    }
}
