//! What is printed where, and the exit status.

use anyhow::{Result, bail};

use super::sites::Workspace;
use super::{Invocation, Mode, Status};
use crate::fix::Severity;
use crate::output::console::Stream;
use crate::output::diff::{self, Dress};
use crate::output::findings;
use crate::plan::{Plan, View};
use crate::settings::{FailOn, OutputFormat};

pub struct Report<'a> {
    invocation: &'a Invocation<'a>,
    workspace: &'a Workspace,
    format: OutputFormat,
    pub view: View,
    pub shows_diff: bool,
    pub shows_excerpts: bool,
    pub findings_stream: Stream,
}

impl<'a> Report<'a> {
    pub fn new(invocation: &'a Invocation, workspace: &'a Workspace) -> Result<Self> {
        let (arguments, format) = (invocation.arguments, workspace.output_format(invocation));
        if arguments.output.statistics && format == OutputFormat::Sarif {
            bail!("SARIF has no place for --statistics; use --output-format json");
        }
        let shows_diff = arguments.mode.diff
            || (invocation.mode == Mode::Diff
                && !matches!(format, OutputFormat::Json | OutputFormat::Sarif));
        let view = match invocation.mode {
            Mode::Check => View::Everything,
            Mode::Diff => View::Preview,
            Mode::Write | Mode::Commit => View::Result,
        };
        let (shows_excerpts, findings_stream) = (
            format == OutputFormat::Full && !arguments.output.statistics,
            if shows_diff { Stream::Err } else { Stream::Out },
        );
        Ok(Self {
            invocation,
            workspace,
            format,
            view,
            shows_diff,
            shows_excerpts,
            findings_stream,
        })
    }

    pub fn print(&self, plan: &Plan) {
        let console = self.invocation.console;
        if self.shows_diff {
            let palette = console.palette(Stream::Out);
            let dress = if palette.has_colour || console.output_is_terminal() {
                Dress::Readable(palette)
            } else {
                Dress::Exact
            };
            console.write(Stream::Out, |out| diff::write(out, &plan.files, dress));
        }
        console.write(self.findings_stream, |out| {
            match self.invocation.arguments.output.statistics {
                true => findings::write_statistics(out, &plan.diagnostics, self.format),
                false => findings::write(
                    out,
                    &plan.diagnostics,
                    self.format,
                    console.palette(self.findings_stream),
                    &self.workspace.base,
                ),
            }
        });
        // Counts alone would not say which file could not be read.
        for failure in plan.diagnostics.iter().filter(|diagnostic| {
            self.invocation.arguments.output.statistics && diagnostic.is_failure()
        }) {
            console.error(&format!("{}: {}", failure.path.display(), failure.message));
        }
    }

    pub fn status(&self, plan: &Plan) -> Status {
        let usual = if self.invocation.mode == Mode::Check {
            FailOn::Change
        } else {
            FailOn::Error
        };
        // With several repositories, the strictest config decides.
        let fail_on = self
            .workspace
            .sites
            .iter()
            .map(|site| site.settings.fail_on.unwrap_or(usual))
            .max()
            .unwrap_or(usual);
        let is_failing = |severity| severity == Severity::Error || fail_on == FailOn::Warning;
        let is_change_left = plan.changed > 0 && self.view != View::Result;
        if plan
            .diagnostics
            .iter()
            .any(|diagnostic| diagnostic.is_failure())
        {
            Status::CouldNot
        } else if plan
            .diagnostics
            .iter()
            .any(|diagnostic| is_failing(diagnostic.severity))
            || (is_change_left && fail_on >= FailOn::Change)
        {
            Status::FindingsRemain
        } else {
            Status::Done
        }
    }
}
