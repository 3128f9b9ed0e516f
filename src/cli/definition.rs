//! The whole clap definition. The shared options stand before or after any subcommand, but a
//! subcommand's help lists only those that mean something to it.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, ArgMatches, Command, CommandFactory, FromArgMatches, Subcommand};

use super::args::{Arguments, Command as Subcommands};

const SHOW_TAKES: [&str; 9] = [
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
pub(crate) const INIT_TAKES: [&str; 6] = [
    "master",
    "projects_xml",
    "color",
    "quiet",
    "verbose",
    "jobs",
];

/// These words were PATHs in the first release.
const LATER_COMMANDS: [&str; 4] = ["init", "flag", "upstream", "mask"];

/// Reads this process's arguments. A later command's name that is the only operand still means the
/// directory of that name, if there is one.
pub(crate) fn parse() -> Result<ArgMatches, clap::Error> {
    let words: Vec<OsString> = std::env::args_os().collect();
    // Most runs have no subcommand, and defining them all is a good part of a run on one file.
    if !words
        .iter()
        .filter_map(|word| word.to_str())
        .any(Subcommands::has_subcommand)
        && let Ok(matches) = Arguments::command().try_get_matches_from(&words)
    {
        return Ok(matches);
    }
    let is_directory = |word: &OsString| {
        LATER_COMMANDS.iter().any(|name| word == *name) && Path::new(word).is_dir()
    };
    if let Some(index) = words.iter().skip(1).position(is_directory) {
        let mut as_path = words.clone();
        let path = Path::new(".").join(&words[index + 1]);
        as_path[index + 1] = path.clone().into();
        if let Ok(matches) = command().try_get_matches_from(as_path)
            && matches
                .get_raw("paths")
                .is_some_and(|paths| paths.eq([path.as_os_str()]))
        {
            return Ok(matches);
        }
    }
    command().try_get_matches_from(words)
}

pub(crate) fn command() -> Command {
    let command = Subcommands::augment_subcommands(Arguments::command());
    let mut for_show = hidden_copies(&command, &SHOW_TAKES);
    let format = command
        .get_arguments()
        .filter(|option| option.get_id() == "output_format");
    for_show.extend(format.map(|option| option.clone().help("json; the default is text")));
    let mut for_mask_show = for_show.clone();
    for_mask_show.extend(
        command
            .get_arguments()
            .filter(|option| option.get_id() == "since")
            .map(|option| option.clone().hide(true)),
    );
    let for_init = hidden_copies(&command, &INIT_TAKES);
    command
        .mut_subcommand("init", |init| init.args(for_init))
        .mut_subcommand("mask", |mask| {
            mask.mut_subcommand("show", |show| show.args(for_mask_show))
        })
        .mut_subcommand("maintainer", |maintainer| {
            maintainer.mut_subcommand("show", |show| show.args(for_show))
        })
}

/// A subcommand that has its own copy of a shared option does not inherit it.
fn hidden_copies(command: &Command, kept: &[&str]) -> Vec<Arg> {
    let mut copies = Vec::new();
    for option in command.get_arguments() {
        if option.is_global_set() && !kept.contains(&option.get_id().as_str()) {
            copies.push(option.clone().hide(true));
        }
    }
    copies
}

pub(crate) fn arguments(matches: &ArgMatches) -> Result<Arguments, clap::Error> {
    let mut arguments = Arguments::from_arg_matches(matches)?;
    if matches.subcommand().is_some() {
        arguments.command = Some(Subcommands::from_arg_matches(matches)?);
    }
    Ok(arguments)
}
