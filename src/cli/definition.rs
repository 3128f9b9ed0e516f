//! The whole clap definition. The shared options are accepted before or after any subcommand, but a
//! subcommand's help lists only the options that apply to it.

use clap::{Arg, ArgMatches, Command, CommandFactory, FromArgMatches, Subcommand};

use super::args::Arguments;
use super::commands::Subcommands;

const JSON_OR_TEXT: &str = "json; the default is text";

const SHOW_TAKES: [&str; 10] = [
    "config",
    "since",
    "master",
    "require_masters",
    "projects_xml",
    "output_format",
    "color",
    "quiet",
    "verbose",
    "jobs",
];
/// The shared options that have their own help text in `review`, each with that text.
const REVIEW_TAKES: [(&str, &str); 5] = [
    (
        "since",
        "Compare with the merge base of REV and of HEAD or --until [default: HEAD]",
    ),
    ("herds_xml", "Use this list of herds, ahead of those found"),
    ("output_format", "full (the default), markdown or json"),
    (
        "fail_on",
        "change: the status is 1 unless only the layout differs",
    ),
    ("verbose", "Show every row with all its packages"),
];

pub(crate) const INIT_TAKES: [&str; 6] = [
    "master",
    "projects_xml",
    "color",
    "quiet",
    "verbose",
    "jobs",
];

/// The command line, parsed.
pub(super) struct CommandLine {
    pub(super) arguments: Arguments,
    pub(super) command: Option<Subcommands>,
    pub(super) matches: ArgMatches,
}

pub(super) fn parse(definition: &mut Command) -> Result<CommandLine, clap::Error> {
    let matches = definition.try_get_matches_from_mut(std::env::args_os())?;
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

pub(crate) fn command() -> Command {
    let command = Subcommands::augment_subcommands(Arguments::command());
    let mut for_show = hidden_copies(&command, &SHOW_TAKES);
    for_show.extend(copy_of(&command, "output_format").map(|option| option.help(JSON_OR_TEXT)));
    let mut for_mask_show = for_show.clone();
    for_mask_show.extend(copy_of(&command, "since").map(|option| option.hide(true)));
    let mut for_rules = hidden_copies(&command, &[]);
    show_with_help(&mut for_rules, &[("output_format", JSON_OR_TEXT)]);
    let for_init = hidden_copies(&command, &INIT_TAKES);
    let mut for_review = hidden_copies(&command, &["master", "jobs"]);
    show_with_help(&mut for_review, &REVIEW_TAKES);
    command
        .mut_subcommand("review", |review| review.args(for_review))
        .mut_subcommand("rules", |rules| rules.args(for_rules))
        .mut_subcommand("init", |init| init.args(for_init))
        .mut_subcommand("mask", |mask| {
            mask.mut_subcommand("show", |show| show.args(for_mask_show))
        })
        .mut_subcommand("maintainer", |maintainer| {
            maintainer.mut_subcommand("show", |show| show.args(for_show))
        })
}

fn copy_of(command: &Command, id: &str) -> Option<Arg> {
    let mut options = command.get_arguments();
    options.find(|option| option.get_id() == id).cloned()
}

/// `helps` has the id of each option that is to be shown, and its help text.
fn show_with_help(options: &mut [Arg], helps: &[(&str, &'static str)]) {
    for option in options {
        if let Some((_, help)) = helps.iter().find(|(id, _)| option.get_id() == id) {
            *option = option.clone().hide(false).help(help);
        }
    }
}

/// Hidden copies of the shared options, except `kept`. A subcommand uses its own copy instead of inheriting the option.
fn hidden_copies(command: &Command, kept: &[&str]) -> Vec<Arg> {
    let mut copies = Vec::new();
    for option in command.get_arguments() {
        if option.is_global_set() && !kept.contains(&option.get_id().as_str()) {
            copies.push(option.clone().hide(true));
        }
    }
    copies
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    #[test]
    fn the_definition_is_sound() {
        super::command().debug_assert();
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
