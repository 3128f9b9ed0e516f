//! From the arguments to an exit status.

mod args;
mod commands;
mod definition;
mod flag;
mod init;
mod invocation;
mod lone_directory;
mod maintainer;
mod man_page;
mod mask;
mod package;
mod report;
mod rule_docs;
mod show;
mod status;
mod stdin;
mod task;
mod upstream;
mod values;

use anyhow::{Context, Result, bail};
use args::Arguments;
use clap::error::ContextKind;
use clap::parser::ValueSource;
use clap::{ArgMatches, ColorChoice};
use commands::Command;
use definition::Parsed;
use invocation::{Invocation, Mode};
use mask::MaskCommand;
use status::Status;

use crate::output::console::{Console, Stream};
use crate::settings::OutputFormat;
use crate::text::{printable, shorten};
use crate::work::threads;

pub(crate) fn run() -> Status {
    let mut definition = definition::command();
    let parsed = match definition::parse(&mut definition) {
        Ok(parsed) => parsed,
        Err(error) => return print_usage(&error),
    };
    let arguments = &parsed.arguments;
    let colour = match arguments.output.color {
        ColorChoice::Auto => anstream::ColorChoice::Auto,
        ColorChoice::Always => anstream::ColorChoice::Always,
        ColorChoice::Never => anstream::ColorChoice::Never,
    };
    let console = Console::new(colour, arguments.output.quiet);
    match dispatch(&definition, &parsed, &console) {
        Ok(_) if console.has_failed() => Status::Failed,
        Ok(status) => status,
        Err(error) => {
            console.error(&format!("{error:#}"));
            Status::Failed
        }
    }
}

/// clap reports `--help` and `--version` as errors too.
fn print_usage(error: &clap::Error) -> Status {
    if let Some(line) = one_line_on_value(error) {
        Console::new(anstream::ColorChoice::Auto, false).error(&line);
        return Status::Failed;
    }
    let _ = error.print();
    if error.use_stderr() {
        Status::Failed
    } else {
        Status::Done
    }
}

/// clap would print the value as it is, line breaks and all, and add a paragraph.
fn one_line_on_value(error: &clap::Error) -> Option<String> {
    let expected = std::error::Error::source(error)?;
    let value = error.get(ContextKind::InvalidValue)?;
    let option = error.get(ContextKind::InvalidArg)?;
    let line = format!(
        "invalid value '{}' for '{option}': {expected}",
        shorten(value.to_string().into())
    );
    Some(printable::text(&line).into())
}

fn dispatch(definition: &clap::Command, parsed: &Parsed, console: &Console) -> Result<Status> {
    let Parsed {
        arguments,
        command,
        matches,
    } = parsed;
    let mode = mode(arguments)?;
    require_options_to_fit(definition, matches, mode)?;
    threads::start(arguments.output.jobs.unwrap_or(0).into())
        .context("cannot start the threads; try a smaller --jobs")?;
    let mut choices = arguments.choices();
    if let Some(Command::Mask(MaskCommand::Add(given))) = command {
        choices.allow_removal_without_bug = given.allow_removal_without_bug;
    }
    let invocation = Invocation {
        arguments,
        choices,
        mode,
        console,
    };
    match command {
        None => {
            return match &arguments.mode.stdin_filename {
                Some(path) => stdin::run(&invocation, path),
                None => task::run(&invocation, &arguments.paths, task::Task::Rules),
            };
        }
        Some(Command::Maintainer(command)) => return maintainer::run(&invocation, command),
        Some(Command::Flag(command)) => return flag::run(&invocation, command),
        Some(Command::Upstream(command)) => return upstream::run(&invocation, command),
        Some(Command::Mask(command)) => return mask::run(&invocation, command),
        Some(Command::Move(given)) => return package::run_move(&invocation, given),
        Some(Command::Remove(given)) => return package::run_remove(&invocation, given),
        Some(Command::Init { path }) => return init::run(&invocation, path.as_deref()),
        Some(Command::Rules { name })
            if arguments.output.output_format == Some(OutputFormat::Json) =>
        {
            let chosen: Vec<_> = match name {
                Some(selector) => selector.rules().collect(),
                None => crate::rules::all().collect(),
            };
            console.write(Stream::Out, |out| {
                crate::output::rules::write_json(out, &chosen)
            });
        }
        Some(Command::Rules { name: None }) => console.print(&rule_docs::list()),
        Some(Command::Rules {
            name: Some(selector),
        }) => {
            let pages: Vec<String> = selector.rules().map(rule_docs::explain).collect();
            console.print(&pages.join("\n"));
        }
        Some(Command::Completions { shell }) => {
            // clap_complete panics on a closed pipe, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut definition::command(), "glepfix", &mut script);
            console.write(Stream::Out, |out| out.write_all(&script));
        }
        Some(Command::Man) => console.write(Stream::Out, |out| {
            man_page::write(out, &definition::command())
        }),
    }
    Ok(Status::Done)
}

fn mode(arguments: &Arguments) -> Result<Mode> {
    let given = &arguments.mode;
    match (given.check, given.write, given.commit) {
        (false, false, false) => Ok(Mode::Diff),
        (true, false, false) => Ok(Mode::Check),
        (false, true, false) => Ok(Mode::Write),
        (false, false, true) => Ok(Mode::Commit),
        _ => bail!("give only one of --check, --write and --commit"),
    }
}

/// Refuses what clap cannot see across a subcommand.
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
