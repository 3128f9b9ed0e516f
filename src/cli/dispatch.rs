//! Runs the command that the arguments name.

use anyhow::{Context, Result, bail};
use clap::ArgMatches;
use clap::parser::ValueSource;

use super::commands::Subcommands;
use super::definition::{self, CommandLine};
use super::help::{self, man_page, shared_options};
use super::invocation::{Invocation, Mode};
use super::status::Status;
use super::subcommands::mask::{self, MaskCommand};
use super::subcommands::{flag, init, maintainer, package, review, rules, upstream};
use super::{hook, stdin, task};
use crate::output::console::{Console, Stream};
use crate::parallel::threads;
use crate::settings::{GivenConfig, OutputFormat, UnsafeFix};

pub(super) fn run(
    definition: &clap::Command,
    parsed: &CommandLine,
    console: &Console,
) -> Result<Status> {
    let CommandLine {
        arguments,
        command,
        matches,
    } = parsed;
    let mode = Mode::of(arguments)?;
    require_options_to_fit(definition, matches, mode)?;
    threads::start(arguments.output.jobs.unwrap_or(0).into())
        .context("cannot start the threads; try a smaller --jobs")?;
    if arguments.output.output_format == Some(OutputFormat::Markdown)
        && !matches!(command, Some(Subcommands::Review(_)))
    {
        bail!("--output-format markdown works only with `glepfix review`");
    }
    let mut named_fixes = arguments.rules.unsafe_fixes.iter().flatten();
    if command.is_some() && named_fixes.any(|fix| matches!(fix, UnsafeFix::Rules(_))) {
        bail!(
            "this command runs no rules; the only unsafe fix that it takes is --unsafe-fixes=manifest"
        );
    }
    let mut choices = arguments.choices();
    choices.config = arguments
        .files
        .config
        .as_deref()
        .map(GivenConfig::read)
        .transpose()?;
    if let Some(Subcommands::Mask(MaskCommand::Add(given))) = command {
        choices.allow_removal_without_bug = given.allow_removal_without_bug;
    }
    let invocation = Invocation {
        arguments,
        choices,
        mode,
        staged_for: hook::caller(arguments)?,
        console,
    };
    match command {
        None => match &arguments.mode.stdin_filename {
            Some(path) => stdin::run(&invocation, path),
            None => task::run_rules(&invocation, &arguments.paths),
        },
        Some(Subcommands::Maintainer(command)) => maintainer::run(&invocation, command),
        Some(Subcommands::Flag(command)) => flag::run(&invocation, command),
        Some(Subcommands::Upstream(command)) => upstream::run(&invocation, command),
        Some(Subcommands::Mask(command)) => mask::run(&invocation, command),
        Some(Subcommands::Move(given)) => package::run_move(&invocation, given),
        Some(Subcommands::Remove(given)) => package::run_remove(&invocation, given),
        Some(Subcommands::Review(given)) => review::run(&invocation, given),
        Some(Subcommands::Init { path }) => init::run(&invocation, path.as_deref()),
        Some(Subcommands::Rules { name }) => {
            rules::print(&invocation, name.as_ref());
            Ok(Status::Done)
        }
        Some(Subcommands::Completions { shell }) => {
            // clap_complete panics on a closed pipe, so it gets a buffer.
            let mut script = Vec::new();
            let mut program = help::complete(definition::command());
            clap_complete::generate(*shell, &mut program, "glepfix", &mut script);
            console.write(Stream::Out, |out| out.write_all(&script));
            Ok(Status::Done)
        }
        Some(Subcommands::Man) => {
            console.write(Stream::Out, |out| {
                man_page::write(out, &help::complete(definition::command()))
            });
            Ok(Status::Done)
        }
    }
}

/// Rejects invalid combinations of options that clap cannot detect across a subcommand.
fn require_options_to_fit(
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
            argument.is_global_set() && (name != "init" || shared_options::OF_INIT.contains(&id));
        if is_taken || !matches.try_contains_id(id).unwrap_or(false) || !is_given(id) {
            continue;
        }
        if let Some(long) = argument.get_long() {
            bail!("`glepfix {name}` does not take --{long}");
        }
        bail!(
            "`{name}` is a command and must come first; write ./{name} for a directory of that \
             name"
        );
    }
    Ok(())
}
