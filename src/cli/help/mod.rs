//! The help pages. Each command's page gets examples, and lists only the shared options that the command takes.

mod examples;
pub(super) mod man_page;
pub(super) mod shared_options;

use clap::{Arg, Command};

use crate::settings::CONFIG_FILE;

const EXIT_STATUSES: [(&str, &str); 3] = [
    ("0", "Success"),
    (
        "1",
        "An error was found, or --check found a file to change (see --fail-on)",
    ),
    (
        "2",
        "glepfix could not do its job, or refused the command as unsafe",
    ),
];

/// Completes the help of the program and of every subcommand.
pub(super) fn complete(program: Command) -> Command {
    let shared: Vec<Arg> = program
        .get_arguments()
        .filter(|option| option.is_global_set())
        .cloned()
        .collect();
    let mut closing = examples::section("");
    closing.extend([
        "\nSettings:\n  ",
        CONFIG_FILE,
        " takes most of these options as keys.\n",
    ]);
    closing += "\nExit status:\n";
    for (status, meaning) in EXIT_STATUSES {
        closing.extend(["  ", status, "  ", meaning, "\n"]);
    }
    program
        .next_line_help(true)
        .after_help(closing)
        .mut_subcommands(|command| complete_command(command, "", &shared))
}

/// `parent` is empty, or the name of a group of commands such as `mask`.
fn complete_command(command: Command, parent: &str, shared: &[Arg]) -> Command {
    let name = full_name(parent, &command);
    command
        .after_help(examples::section(&name))
        .args(shared_options::for_command(&name, shared))
        .mut_subcommands(|inner| complete_command(inner, &name, shared))
}

/// A command's name after `glepfix`, such as `mask add`.
fn full_name(parent: &str, command: &Command) -> String {
    format!("{parent} {}", command.get_name()).trim().into()
}
