//! `glepfix maintainer show` and `glepfix mask show`.

use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::cli::invocation::{Invocation, Mode};
use crate::cli::status::Status;
use crate::cli::{reporter, task};
use crate::engine::Diagnostic;
use crate::files::walk::Walk;
use crate::mentions::elsewhere::other_files;
use crate::messages::listed;
use crate::output::console::Stream;
use crate::output::{assignments, findings, mask_entries};
use crate::plan::Workspace;
use crate::settings::OutputFormat;
use crate::show::assignment::{Assignments, Query};
use crate::show::mask_entries::MaskEntries;

pub(crate) fn maintainers(
    invocation: &Invocation,
    paths: &[PathBuf],
    query: Query,
) -> Result<Status> {
    require_options_to_fit(invocation, "maintainer")?;
    let workspace = task::open(invocation, task::walk(invocation, paths)?, None)?;
    let files = workspace.packages();
    let Assignments {
        packages,
        mut errors,
    } = Assignments::of(&files, query)?;
    let is_filtered = query.only_orphans || query.maintainer.is_some();
    if packages.is_empty() && errors.is_empty() && (!is_filtered || files.is_empty()) {
        workspace.require_reason_to_be_empty()?;
    }
    errors.extend(workspace.failures.iter().cloned());

    let console = invocation.console;
    let format = reporter::output_format(invocation, &workspace);
    console.write(Stream::Out, |out| {
        assignments::write(out, &packages, format)
    });
    let status = report_errors(invocation, &workspace, &errors);
    if query.expands_projects {
        for note in workspace.notes() {
            console.note(&note);
        }
    }
    if packages.iter().any(|package| !package.herds.is_empty()) {
        console.note(
            "bugs are no longer assigned to herds (GLEP 67); run `glepfix --write` to convert \
             the herds",
        );
    }
    Ok(status)
}

#[derive(Clone, Copy)]
pub(crate) struct MasksShown<'a> {
    /// If empty, all entries are shown.
    pub(crate) packages: &'a [String],
    pub(crate) only_due: bool,
    pub(crate) names_files: bool,
    /// Whether a note names the other files that have the packages.
    pub(crate) looks_elsewhere: bool,
}

pub(crate) fn masks(invocation: &Invocation, walk: Walk, shown: MasksShown) -> Result<Status> {
    require_options_to_fit(invocation, "mask")?;
    let packages = shown.packages;
    let workspace = task::open(invocation, walk, None)?;
    let MaskEntries {
        mut entries,
        errors,
    } = MaskEntries::of(&workspace);
    if !packages.is_empty() {
        entries.retain(|entry| {
            entry
                .packages
                .iter()
                .chain(&entry.atoms)
                .any(|name| packages.contains(name))
        });
    }
    if shown.only_due
        && let Some(repo) = workspace.repos.first()
    {
        let today = repo.facts.today()?;
        for entry in entries.iter().filter(|entry| entry.may_be_overdue) {
            invocation.console.note(&format!(
                "{}:{} ({}) is not counted as due, because the wording or the date of its removal \
                 is unclear; check the entry yourself",
                entry.path,
                entry.line,
                listed(&entry.atoms)
            ));
        }
        entries.retain(|entry| entry.removal.is_some_and(|day| day < today));
    }
    let format = reporter::output_format(invocation, &workspace);
    invocation.console.write(Stream::Out, |out| {
        mask_entries::write(out, &entries, format, shown.names_files)
    });
    if shown.looks_elsewhere
        && let Some(note) = other_files(&workspace, packages)
    {
        invocation.console.note(&note);
    }
    Ok(report_errors(invocation, &workspace, &errors))
}

fn require_options_to_fit(invocation: &Invocation, command: &str) -> Result<()> {
    if invocation.mode != Mode::Diff {
        bail!(
            "`glepfix {command} show` changes nothing, so it does not accept --check, --write or --commit"
        );
    }
    if invocation
        .arguments
        .output
        .output_format
        .is_some_and(OutputFormat::is_only_for_findings)
    {
        bail!(
            "`glepfix {command} show` can print only text or JSON; remove --output-format, or use \
             --output-format json"
        );
    }
    Ok(())
}

fn report_errors(invocation: &Invocation, workspace: &Workspace, errors: &[Diagnostic]) -> Status {
    let palette = invocation.console.palette(Stream::Err);
    invocation.console.write(Stream::Err, |out| {
        findings::write(out, errors, OutputFormat::Concise, palette, workspace)
    });
    if errors.iter().any(|error| error.origin.is_failure()) {
        Status::Failed
    } else if errors.is_empty() {
        Status::Done
    } else {
        Status::FindingsRemain
    }
}
