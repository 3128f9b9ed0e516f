//! Parses the command line. The shared options are accepted before or after any subcommand.

use clap::error::ErrorKind;
use clap::{ArgMatches, Command, CommandFactory, FromArgMatches, Subcommand};

use super::args::Arguments;
use super::commands::Subcommands;
use super::help;

/// The command line, parsed.
pub(super) struct CommandLine {
    pub(super) arguments: Arguments,
    pub(super) command: Option<Subcommands>,
    pub(super) matches: ArgMatches,
}

pub(crate) fn command() -> Command {
    Subcommands::augment_subcommands(Arguments::command())
}

pub(super) fn parse(definition: &mut Command) -> Result<CommandLine, clap::Error> {
    let matches = definition
        .try_get_matches_from_mut(std::env::args_os())
        .map_err(with_full_help)?;
    let mut command = None;
    if matches.subcommand().is_some() {
        command = Some(Subcommands::from_arg_matches(&matches)?);
    }
    Ok(CommandLine {
        arguments: Arguments::from_arg_matches(&matches)?,
        command,
        matches,
    })
}

/// clap returns a help page as an error. The full pages take time to build, so only a run that shows one builds them.
fn with_full_help(error: clap::Error) -> clap::Error {
    let is_help = matches!(
        error.kind(),
        ErrorKind::DisplayHelp | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand
    );
    if !is_help {
        return error;
    }
    let parsed_again = help::complete(command()).try_get_matches_from(std::env::args_os());
    parsed_again.err().unwrap_or(error)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    #[test]
    fn the_definition_is_sound() {
        super::command().debug_assert();
        super::help::complete(super::command()).debug_assert();
    }

    #[test]
    fn a_typo_in_any_command_gets_advice() {
        let command = super::command();
        let names = command.get_subcommands().map(clap::Command::get_name);
        assert_eq!(
            names.collect::<BTreeSet<_>>(),
            crate::cli::guesses::COMMANDS.into()
        );
    }
}
