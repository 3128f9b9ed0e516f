//! What every command gets: the shared options, the mode and the console.

use anyhow::{Result, bail};

use super::args::Arguments;
use crate::output::console::Console;
use crate::output::verbose;
use crate::plan::{HookCaller, Workspace};
use crate::settings::Choices;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Diff,
    Check,
    Write,
    Commit,
}

impl Mode {
    pub(super) fn of(arguments: &Arguments) -> Result<Self> {
        let given = &arguments.mode;
        match (given.check, given.write, given.commit) {
            (false, false, false) => Ok(Self::Diff),
            (true, false, false) => Ok(Self::Check),
            (false, true, false) => Ok(Self::Write),
            (false, false, true) => Ok(Self::Commit),
            _ => bail!("give only one of --check, --write and --commit"),
        }
    }
}

pub(crate) struct Invocation<'a> {
    pub(super) arguments: &'a Arguments,
    /// The options that can also be set in the config file.
    pub(super) choices: Choices,
    pub(super) mode: Mode,
    /// `None` unless the index is checked.
    pub(super) staged_for: Option<HookCaller>,
    pub(super) console: &'a Console,
}

impl Invocation<'_> {
    pub(super) fn tell_sources(&self, workspace: &Workspace) {
        if self.arguments.output.verbose {
            self.console.details(&verbose::sources(workspace));
        }
    }
}
