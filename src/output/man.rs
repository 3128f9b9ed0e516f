//! The manual page: one page, from the clap definition and the rules.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Inline, Roff, bold, roman};

use crate::rules::REGISTRY;

pub fn write(out: &mut dyn Write, command: Command) -> io::Result<()> {
    let man = Man::new(command.clone());
    for section in [
        Man::render_title,
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_options_section,
    ] {
        section(&man, out)?;
    }
    // clap_mangen would refer to a page for each subcommand, and there is none.
    let mut roff = Roff::new();
    roff.control("SH", ["COMMANDS"]);
    command
        .get_subcommands()
        .for_each(|subcommand| describe(&mut roff, "glepfix", subcommand));
    roff.control("SH", ["RULES"]);
    for rule in REGISTRY {
        entry(&mut roff, bold(rule.name), &super::manual::one_line(rule));
    }
    roff.control("SH", ["NOTES"]).control("nf", []);
    for line in command
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default()
        .lines()
    {
        roff.text([roman(line)]);
    }
    roff.control("fi", []).to_writer(out)
}

fn entry(roff: &mut Roff, term: Inline, description: &str) {
    roff.control("TP", [])
        .text([term])
        .text([roman(description)]);
}

fn describe(roff: &mut Roff, parent: &str, command: &Command) {
    let name = format!("{parent} {}", command.get_name());
    if command.has_subcommands() {
        return command
            .get_subcommands()
            .for_each(|subcommand| describe(roff, &name, subcommand));
    }
    let placeholder = |argument: &clap::Arg| {
        argument
            .get_value_names()
            .and_then(<[_]>::first)
            .map(ToString::to_string)
            .unwrap_or_default()
    };
    let operand = |argument: &clap::Arg| {
        if argument.is_required_set() {
            format!(" {}", placeholder(argument))
        } else {
            format!(" [{}]", placeholder(argument))
        }
    };
    entry(
        roff,
        bold(name + &command.get_positionals().map(operand).collect::<String>()),
        &command
            .get_about()
            .map(ToString::to_string)
            .unwrap_or_default(),
    );
    roff.control("RS", []);
    for (option, long) in command
        .get_arguments()
        .filter_map(|option| Some((option, option.get_long()?)))
    {
        let value = if option.get_action().takes_values() {
            placeholder(option)
        } else {
            String::new()
        };
        entry(
            roff,
            bold(format!("--{long} {value}").trim_end()),
            &option
                .get_help()
                .map(ToString::to_string)
                .unwrap_or_default(),
        );
    }
    roff.control("RE", []);
}
