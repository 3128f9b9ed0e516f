//! `glepfix maintainer show`.

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::{Invocation, Mode, Status, report, task};
use crate::output::console::Stream;
use crate::output::{assignments, findings};
use crate::plan::assignment::{Assignments, Query};
use crate::settings::OutputFormat;

pub(crate) fn run(invocation: &Invocation, paths: &[PathBuf], query: Query) -> Result<Status> {
    if invocation.mode != Mode::Diff {
        bail!("`glepfix maintainer show` changes nothing, and takes no mode");
    }
    let given_format = invocation.arguments.output.output_format;
    if matches!(
        given_format,
        Some(OutputFormat::Github | OutputFormat::Sarif)
    ) {
        bail!("`glepfix maintainer show` prints text, or JSON with --output-format json");
    }
    let mut workspace = task::open(invocation, task::walk(invocation, paths), None)?;
    workspace.keep_only_packages();
    let Assignments {
        packages,
        mut errors,
    } = Assignments::of(&workspace, query)?;
    if packages.is_empty() && errors.is_empty() {
        workspace.require_reason_to_be_empty()?;
    }
    errors.extend(workspace.failures.iter().cloned());

    let console = invocation.console;
    let format = report::output_format(invocation, &workspace);
    console.write(Stream::Out, |out| {
        assignments::write(out, &packages, format)
    });
    let palette = console.palette(Stream::Err);
    console.write(Stream::Err, |out| {
        findings::write(out, &errors, OutputFormat::Concise, palette, &workspace)
    });
    if query.expands_projects {
        for note in workspace.notes() {
            console.note(&note);
        }
    }
    if packages.iter().any(|package| !package.herds.is_empty()) {
        console.note("herds get no bugs under GLEP 67; `glepfix --write` converts them");
    }
    if errors.iter().any(|error| error.origin.is_failure()) {
        Ok(Status::Failed)
    } else if errors.is_empty() {
        Ok(Status::Done)
    } else {
        Ok(Status::FindingsRemain)
    }
}
