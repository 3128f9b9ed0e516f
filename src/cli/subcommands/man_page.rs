//! The manual page, made from the clap definition and the rules.

use std::io::{self, Write};

use clap::{Arg, Command};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use crate::rules;
use crate::settings::{CONFIG_FILE, Config};

pub(crate) fn write(out: &mut dyn Write, command: &Command) -> io::Result<()> {
    let man = Man::new(command.clone());
    man.render_title(out)?;
    man.render_name_section(out)?;
    man.render_synopsis_section(out)?;
    man.render_options_section(out)?;
    // clap_mangen would refer to a separate man page for each subcommand, and those pages do not exist.
    let mut roff = Roff::new();
    roff.control("SH", ["COMMANDS"]);
    for subcommand in command.get_subcommands() {
        describe(&mut roff, "glepfix", subcommand);
    }
    roff.control("SH", ["RULES"]);
    for rule in rules::all() {
        let remark = if rule.is_default {
            ""
        } else {
            " (off by default)"
        };
        entry(
            &mut roff,
            rule.name,
            &(rule.subject.replace('`', "") + remark),
        );
    }
    roff.control("SH", ["CONFIGURATION"]);
    roff.text([roman(format!(
        "{CONFIG_FILE} may have these keys. An option overrides its key."
    ))]);
    for key in Config::keys() {
        entry(&mut roff, key, &meaning_of(key));
    }
    roff.control("SH", ["NOTES"]).control("nf", []);
    let notes = command
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default();
    for line in notes.lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []).to_writer(out)
}

fn meaning_of(key: &str) -> String {
    match key {
        "exclude" => "Globs of files that are not looked at".into(),
        "herds" => "A table of NAME = WHAT, as in --herd".into(),
        "masters" => "As --master, with paths from the repository's root".into(),
        "severity" => r#"A table of RULE = "error" or "warning""#.into(),
        "per-path-ignore" => r#"A table of "GLOB" = [RULES] or "GLOB:SUBJECT" = [RULES]"#.into(),
        _ => format!("As --{key}"),
    }
}

fn entry(roff: &mut Roff, term: &str, description: &str) {
    roff.control("TP", [])
        .text([bold(term)])
        .text([roman(description)]);
}

fn describe(roff: &mut Roff, parent: &str, command: &Command) {
    let mut usage = format!("{parent} {}", command.get_name());
    if command.has_subcommands() {
        for subcommand in command.get_subcommands() {
            describe(roff, &usage, subcommand);
        }
        return;
    }
    for operand in command.get_positionals() {
        if operand.is_required_set() {
            usage.extend([" ", placeholder(operand)]);
        } else {
            usage.extend([" [", placeholder(operand), "]"]);
        }
    }
    let about = command
        .get_about()
        .map(ToString::to_string)
        .unwrap_or_default();
    entry(roff, &usage, &about);
    roff.control("RS", []);
    for option in command
        .get_arguments()
        .filter(|option| !option.is_global_set())
    {
        let Some(long) = option.get_long() else {
            continue;
        };
        let mut term = format!("--{long}");
        if option.get_action().takes_values() {
            term.extend([" ", placeholder(option)]);
        }
        let help = option
            .get_help()
            .map(ToString::to_string)
            .unwrap_or_default();
        entry(roff, &term, &help);
    }
    roff.control("RE", []);
}

fn placeholder(argument: &Arg) -> &str {
    match argument.get_value_names() {
        Some([name, ..]) => name,
        _ => "",
    }
}
