//! What every command gets: the shared options, the mode and the console.

use anyhow::{Result, bail};
use clap::ArgMatches;
use clap::parser::ValueSource;

use super::args::Arguments;
use super::definition;
use crate::output::console::Console;
use crate::output::verbose;
use crate::plan::Workspace;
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
    /// The options that the config file has too.
    pub(super) choices: Choices,
    pub(super) mode: Mode,
    pub(super) console: &'a Console,
}

impl Invocation<'_> {
    pub(super) fn tell_sources(&self, workspace: &Workspace) {
        if self.arguments.output.verbose {
            self.console.details(&verbose::sources(workspace));
        }
    }
}

/// Refuses what clap cannot see across a subcommand.
pub(super) fn require_options_to_fit(
    definition: &clap::Command,
    matches: &ArgMatches,
    mode: Mode,
) -> Result<()> {
    let is_given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
    for id in ["commit_by", "message", "signoff", "gpg_sign"] {
        if is_given(id) && mode != Mode::Commit {
            bail!("--{} needs --commit", id.replace('_', "-"));
        }
    }
    let Some(name) = matches.subcommand_name() else {
        return Ok(());
    };
    for argument in definition.get_arguments() {
        let id = argument.get_id().as_str();
        let is_taken =
            argument.is_global_set() && (name != "init" || definition::INIT_TAKES.contains(&id));
        if is_taken || !matches.try_contains_id(id).unwrap_or(false) || !is_given(id) {
            continue;
        }
        if let Some(long) = argument.get_long() {
            bail!("--{long} does not go with `glepfix {name}`");
        }
        bail!(
            "`{name}` is a command and must come first; write ./{name} for a directory of that \
             name"
        );
    }
    Ok(())
}
