//! From the arguments to an exit status.

mod args;
mod commands;
mod definition;
mod dispatch;
mod guesses;
mod help;
mod hook;
mod invocation;
mod paths;
mod reporter;
mod status;
mod stdin;
mod subcommands;
mod task;
mod values;

use clap::ColorChoice;
use clap::error::{ContextKind, ErrorKind};
use status::Status;

use crate::messages::{printable, shorten};
use crate::output::console::Console;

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
    match dispatch::run(&definition, &parsed, &console) {
        Ok(_) if console.has_failed() => Status::Failed,
        Ok(status) => status,
        Err(error) => {
            match error.downcast_ref() {
                Some(refusal) => console.refusal(refusal),
                None => console.error(&format!("{error:#}")),
            }
            Status::Failed
        }
    }
}

/// clap reports `--help` and `--version` as errors too.
fn print_usage(error: &clap::Error) -> Status {
    if let Some(line) = one_line_on_value(error).or_else(|| advice_on_guess(error)) {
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

/// A one-line error for an invalid value. clap would print the value with its line breaks, and add a paragraph.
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

fn advice_on_guess(error: &clap::Error) -> Option<String> {
    if error.kind() == ErrorKind::InvalidSubcommand {
        let word = error.get(ContextKind::InvalidSubcommand)?.to_string();
        let mut arguments = std::env::args_os();
        let command = arguments.find_map(|given| {
            guesses::COMMANDS
                .into_iter()
                .find(|command| given == *command)
        })?;
        let advice = guesses::for_subcommand(command, &word)?;
        return Some(format!(
            "there is no command `glepfix {command} {word}`; {advice}"
        ));
    }
    if error.kind() != ErrorKind::UnknownArgument {
        return None;
    }
    // An option such as `--reason` is unknown only because the command before it was guessed.
    let first = std::env::args_os().nth(1)?.into_string().ok()?;
    if !guesses::COMMANDS.contains(&first.as_str())
        && paths::find(first.as_ref()).is_none()
        && let Some(advice) = guesses::for_command(&first)
    {
        return Some(format!("there is no command `{first}`; {advice}"));
    }
    let option = error.get(ContextKind::InvalidArg)?.to_string();
    let advice = guesses::for_option(&option)?;
    Some(format!("there is no option {option}; {advice}"))
}
