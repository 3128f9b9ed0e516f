//! `--stdin-filename`, for editors. Whatever goes wrong, the text comes back.

use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result};

use super::report::Report;
use super::sites::Workspace;
use super::{Invocation, Mode, Status};
use crate::output::console::Stream;
use crate::plan::{Disk, Keep, Plan, Request, View};
use crate::repo::files::LARGEST_FILE;
use crate::repo::walk;

pub fn run(invocation: &Invocation, path: &Path) -> Result<Status> {
    let mut input = Vec::new();
    io::stdin()
        .take(LARGEST_FILE as u64 + 1)
        .read_to_end(&mut input)
        .context("cannot read standard input")?;
    let is_filter = invocation.mode == Mode::Diff && !invocation.arguments.mode.diff;
    let result = fix(invocation, path, &input, is_filter);
    if is_filter {
        let fixed = result.as_ref().ok().and_then(|(_, fixed)| fixed.as_deref());
        invocation.console.write(Stream::Out, |out| {
            out.write_all(fixed.unwrap_or(&input))?;
            if input.len() > LARGEST_FILE {
                io::copy(&mut io::stdin(), out)?;
            }
            Ok(())
        });
    }
    result.map(|(status, _)| status)
}

fn fix(
    invocation: &Invocation,
    path: &Path,
    input: &[u8],
    is_filter: bool,
) -> Result<(Status, Option<Vec<u8>>)> {
    let tree =
        walk::tree_of_file(path).with_context(|| format!("cannot place {}", path.display()))?;
    let mut workspace = Workspace::of_trees(invocation, vec![tree])?;
    workspace
        .sites
        .iter_mut()
        .for_each(|site| site.settings.updates_manifests = false);
    workspace.require_history()?;
    let mut report = Report::new(invocation, &workspace)?;
    if is_filter {
        (report.view, report.shows_diff, report.findings_stream) =
            (View::Result, false, Stream::Err);
    }
    let mut plan = Plan::default();
    for (site, target) in workspace
        .sites
        .iter()
        .flat_map(|site| site.tree.targets.iter().map(move |target| (site, target)))
    {
        plan.add(
            site,
            target,
            input,
            Request {
                view: report.view,
                keep: Keep::Contents,
                with_excerpts: report.shows_excerpts,
                source: &Disk,
            },
        )?;
    }
    plan.sort_diagnostics();
    report.print(&plan);
    Ok((
        report.status(&plan),
        plan.files.pop().map(|file| file.change.after),
    ))
}
