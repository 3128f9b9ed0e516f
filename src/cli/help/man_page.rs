//! The manual page, made from the help pages and the rules.

use std::io::{self, Write};

use clap::{Arg, Command};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::{EXIT_STATUSES, examples, full_name};
use crate::rules;
use crate::settings::{CONFIG_FILE, Config};

const DESCRIPTION: [&str; 4] = [
    "glepfix fixes and formats the metadata.xml and package.mask files of a Gentoo ebuild repository. It follows \
     GLEP 67 (maintainers), GLEP 68 (metadata.xml), GLEP 46 (upstream data) and GLEP 84 (package.mask).",
    "Without options, glepfix prints its fixes as a diff and changes nothing. --write applies the fixes, --commit \
     also commits them, and --check only lists the problems.",
    "Each kind of problem has a rule, and each problem that a rule reports is a finding. A safe fix needs no \
     guess and keeps the meaning of the file. A fix that guesses, or that discards information, is unsafe. \
     glepfix applies it only if you pass --unsafe-fixes.",
    "glepfix never runs an ebuild, and never uses the network.",
];

const ENVIRONMENT: [(&str, &str); 7] = [
    ("NO_COLOR", "If set, the output has no colour."),
    (
        "SOURCE_DATE_EPOCH",
        "The date to use instead of today. Give it in seconds since 1970.",
    ),
    (
        "PORTAGE_REPOSITORIES",
        "Says where the masters are, in the format of repos.conf.",
    ),
    (
        "PORTAGE_CONFIGROOT, EPREFIX",
        "The directory that contains etc/portage/repos.conf and var/db/repos. The default is /.",
    ),
    (
        "GIT_DIR, GIT_AUTHOR_NAME and git's other variables",
        "They mean the same as for git(1).",
    ),
    (
        "PRE_COMMIT_FROM_REF, PRE_COMMIT_TO_REF",
        "The range of commits that --pre-commit checks. pre-commit sets them.",
    ),
    (
        "GITHUB_WORKSPACE",
        "Outside a git work tree, the paths of --output-format github start at this directory.",
    ),
];

const FILES: [(&str, &str); 4] = [
    (CONFIG_FILE, "The repository's settings. See CONFIGURATION."),
    (
        "metadata/layout.conf",
        "Lists the repository's masters, and says whether commits and Manifests are signed.",
    ),
    (
        "metadata/projects.xml, metadata/herds.xml",
        "The projects and herds of the repository or of a master.",
    ),
    (
        "/etc/portage/repos.conf, /var/db/repos/NAME, ../NAME",
        "Where glepfix looks for the master NAME, unless --master gives its path.",
    ),
];

const SEE_ALSO: [&str; 3] = [
    "pkgcheck(1), pkgdev(1), portage(5), git(1)",
    "The GLEPs are at https://www.gentoo.org/glep/.",
    "The full manual is in the docs directory of glepfix's source. It starts with tutorial.md.",
];

/// `program` is the result of [`super::complete`].
pub(crate) fn write(out: &mut dyn Write, program: &Command) -> io::Result<()> {
    let man = Man::new(program.clone());
    man.render_title(out)?;
    man.render_name_section(out)?;
    man.render_synopsis_section(out)?;
    let mut roff = Roff::new();
    add_paragraphs(&mut roff, "DESCRIPTION", &DESCRIPTION);
    roff.to_writer(out)?;
    man.render_options_section(out)?;

    let mut roff = Roff::new();
    // clap_mangen would refer to a separate man page for each subcommand, and those pages do not exist.
    let on_shared_options = "A command that changes files prints a diff by default. It also takes --write, \
                             --commit and the other options that its --help lists.";
    add_paragraphs(&mut roff, "COMMANDS", &[on_shared_options]);
    add_commands(&mut roff, "", program);
    add_rules(&mut roff);
    add_configuration(&mut roff, program);
    roff.control("SH", ["EXAMPLES"]);
    for example in examples::ALL {
        add_entry(&mut roff, &example.command_line(), example.purpose);
    }
    add_list(&mut roff, "EXIT STATUS", &EXIT_STATUSES);
    add_list(&mut roff, "FILES", &FILES);
    add_list(&mut roff, "ENVIRONMENT", &ENVIRONMENT);
    add_paragraphs(&mut roff, "SEE ALSO", &SEE_ALSO);
    roff.to_writer(out)
}

fn add_paragraphs(roff: &mut Roff, heading: &str, paragraphs: &[&str]) {
    roff.control("SH", [heading]);
    for paragraph in paragraphs {
        roff.control("PP", []).text([roman(*paragraph)]);
    }
}

fn add_list(roff: &mut Roff, heading: &str, entries: &[(&str, &str)]) {
    roff.control("SH", [heading]);
    for (term, description) in entries {
        add_entry(roff, term, description);
    }
}

fn add_entry(roff: &mut Roff, term: &str, description: &str) {
    roff.control("TP", [])
        .text([bold(term)])
        .text([roman(description)]);
}

fn add_rules(roff: &mut Roff) {
    let introduction = "`glepfix rules NAME` explains a rule in full, with an example.";
    add_paragraphs(roff, "RULES", &[introduction]);
    for rule in rules::all() {
        let remark = if rule.is_default {
            ""
        } else {
            " Off by default."
        };
        let description = format!("Checks {}. {}{remark}", rule.subject, rule.why);
        add_entry(roff, rule.name, &description.replace('`', ""));
    }
}

fn add_configuration(roff: &mut Roff, program: &Command) {
    let introduction = format!(
        "{CONFIG_FILE} may have the following keys. An option on the command line overrides the key of the same name."
    );
    add_paragraphs(roff, "CONFIGURATION", &[&introduction]);
    for key in Config::keys() {
        add_entry(roff, key, &meaning_of(key, program));
    }
}

fn meaning_of(key: &str, program: &Command) -> String {
    match key {
        "exclude" => "A list of globs. glepfix skips the files that match".into(),
        "herds" => "A table of NAME = WHAT. Each line says what a herd becomes, like --herd".into(),
        "masters" => "A list of the masters' paths, relative to the repository's root".into(),
        "severity" => r#"A table of RULE = "error" or RULE = "warning""#.into(),
        "gpg-sign" => "true signs the commits, and false does not sign them".into(),
        "per-path-ignore" => r#"A table of "GLOB" = [RULES], which turns those rules off in the matching files. "GLOB:SUBJECT" ignores only the findings about one package, flag or address"#.into(),
        _ => {
            let mut options = program.get_arguments();
            let option = options.find(|option| option.get_long() == Some(key));
            option.map(help_of).unwrap_or_default()
        }
    }
}

/// Adds the commands below `parent`, in the order of `--help`.
fn add_commands(roff: &mut Roff, parent_name: &str, parent: &Command) {
    for command in parent.get_subcommands() {
        let name = full_name(parent_name, command);
        if command.has_subcommands() {
            add_commands(roff, &name, command);
        } else {
            add_command(roff, &name, command);
        }
    }
}

fn add_command(roff: &mut Roff, name: &str, command: &Command) {
    let mut usage = format!("glepfix {name}");
    for operand in command.get_positionals() {
        if operand.is_required_set() {
            usage.extend([" ", placeholder(operand)]);
        } else {
            usage.extend([" [", placeholder(operand), "]"]);
        }
    }
    let about = command.get_about().map(ToString::to_string);
    add_entry(roff, &usage, &about.unwrap_or_default());

    let listed = command.get_arguments().filter(|arg| !arg.is_hide_set());
    let mut arguments: Vec<&Arg> = listed.collect();
    // The commands that change files take nearly all shared options, which OPTIONS has described.
    if arguments
        .iter()
        .any(|argument| argument.get_id() == "write")
    {
        arguments.retain(|argument| !argument.is_global_set());
    }
    roff.control("RS", []);
    for argument in arguments {
        let term = match argument.get_long() {
            None => placeholder(argument).into(),
            Some(long) if argument.get_action().takes_values() => {
                format!("--{long} {}", placeholder(argument))
            }
            Some(long) => format!("--{long}"),
        };
        add_entry(roff, &term, &help_of(argument));
    }
    roff.control("RE", []);
}

fn help_of(argument: &Arg) -> String {
    let help = argument.get_help().map(ToString::to_string);
    help.unwrap_or_default()
}

fn placeholder(argument: &Arg) -> &str {
    match argument.get_value_names() {
        Some([name, ..]) => name,
        _ => "",
    }
}
