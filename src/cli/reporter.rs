//! What is printed where, and the exit status.

use anyhow::{Result, bail};

use super::invocation::{Invocation, Mode};
use super::status::Status;
use crate::engine::View;
use crate::fix::Severity;
use crate::output::console::Stream;
use crate::output::diff::{self, DiffStyle};
use crate::output::{findings, folding, sarif, statistics};
use crate::plan::{Plan, Request, Workspace};
use crate::settings::{CommitBy, FailOn, OutputFormat};

pub(crate) struct Reporter<'a> {
    invocation: &'a Invocation<'a>,
    workspace: &'a Workspace,
    format: OutputFormat,
    view: View,
    shows_diff: bool,
    findings_stream: Stream,
}

/// One run has one format, so with several repositories the first one's config decides.
pub(crate) fn output_format(invocation: &Invocation, workspace: &Workspace) -> OutputFormat {
    match workspace.repos.first() {
        Some(repo) => repo.settings.output_format,
        None => invocation
            .arguments
            .output
            .output_format
            .unwrap_or_default(),
    }
}

impl<'a> Reporter<'a> {
    pub(crate) fn new(invocation: &'a Invocation, workspace: &'a Workspace) -> Result<Self> {
        let arguments = invocation.arguments;
        let format = output_format(invocation, workspace);
        if let Some(name) = format
            .without_statistics()
            .filter(|_| arguments.output.statistics)
        {
            bail!("--statistics cannot be used with {name}; use --output-format json");
        }
        let shows_diff =
            arguments.mode.diff || (invocation.mode == Mode::Diff && !format.is_one_document());
        let view = match invocation.mode {
            Mode::Check => View::Everything,
            Mode::Diff => View::Preview,
            Mode::Write | Mode::Commit => View::Result,
        };
        let findings_stream = if shows_diff { Stream::Err } else { Stream::Out };
        Ok(Self {
            invocation,
            workspace,
            format,
            view,
            shows_diff,
            findings_stream,
        })
    }

    /// Adapts the report to a run whose standard output is the fixed text itself.
    pub(crate) fn beside_text(self) -> Self {
        Self {
            view: View::Result,
            shows_diff: false,
            findings_stream: Stream::Err,
            ..self
        }
    }

    /// The data that the `Plan` must keep for this report.
    pub(crate) fn request(&self) -> Request {
        Request {
            view: self.view,
            keeps_steps: self.invocation.mode == Mode::Commit
                && self
                    .workspace
                    .repos
                    .iter()
                    .any(|repo| repo.settings.commit_by == CommitBy::Rule),
            with_excerpts: self.format == OutputFormat::Full
                && !self.invocation.arguments.output.statistics,
            keeps_manifests: self.invocation.mode != Mode::Check || self.shows_diff,
            progress: self.invocation.console.progress(),
        }
    }

    pub(crate) fn print(&self, plan: &Plan) {
        let console = self.invocation.console;
        if self.shows_diff {
            let style = if console.is_read_by_person() {
                DiffStyle::Readable(console.palette(Stream::Out))
            } else {
                DiffStyle::Exact
            };
            let base = self.workspace.base_in_work_tree().unwrap_or_default();
            console.write(Stream::Out, |out| {
                diff::write(out, &plan.series, &base, style)
            });
        }
        let stream = self.findings_stream;
        let diagnostics = &plan.report.diagnostics;
        if !self.invocation.arguments.output.statistics {
            let palette = console.palette(stream);
            let is_folded = self.format == OutputFormat::Full
                && diagnostics.len() > folding::MAX_UNFOLDED
                && stream.is_terminal()
                && !self.invocation.arguments.output.verbose;
            console.write(stream, |out| {
                if is_folded {
                    folding::write(out, diagnostics, palette)
                } else {
                    findings::write(out, diagnostics, self.format, palette, self.workspace)
                }
            });
            if self.format == OutputFormat::Sarif
                && let Some(note) = sarif::note_on_size(diagnostics)
            {
                console.note(&note);
            }
            return;
        }
        console.write(stream, |out| {
            statistics::write(out, diagnostics, self.format)
        });
        // Counts alone would not say which file could not be read.
        for diagnostic in diagnostics {
            if diagnostic.origin.is_failure() {
                console.error(&format!(
                    "{}: {}",
                    diagnostic.at.path.display(),
                    diagnostic.message
                ));
            }
        }
    }

    pub(crate) fn status(&self, plan: &Plan) -> Status {
        let diagnostics = &plan.report.diagnostics;
        if diagnostics
            .iter()
            .any(|diagnostic| diagnostic.origin.is_failure())
        {
            return Status::Failed;
        }
        let has_error = diagnostics
            .iter()
            .any(|diagnostic| diagnostic.severity == Severity::Error);
        let is_change_left = plan.changed() > 0 && self.view != View::Result;
        let fails = match self.fail_on() {
            FailOn::Error => has_error,
            FailOn::Change => has_error || is_change_left,
            FailOn::Warning => !diagnostics.is_empty() || is_change_left,
        };
        let options = &self.invocation.arguments.output;
        let has_fixed = plan.changed() > 0 && self.view == View::Result;
        if (fails && !options.exit_zero) || (has_fixed && options.exit_non_zero_on_fix) {
            Status::FindingsRemain
        } else {
            Status::Done
        }
    }

    /// With several repositories, the strictest config decides.
    fn fail_on(&self) -> FailOn {
        let default = if self.invocation.mode == Mode::Check {
            FailOn::Change
        } else {
            FailOn::Error
        };
        let levels = self
            .workspace
            .repos
            .iter()
            .map(|repo| repo.settings.fail_on.unwrap_or(default));
        levels.max().unwrap_or(default)
    }
}
