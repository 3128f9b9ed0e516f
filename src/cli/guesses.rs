//! Advice for commands and options that users may guess, but glepfix does not have.

use crate::messages::printable::shell_word;
use crate::messages::suggest;
use crate::settings::UnsafeFix;

pub(super) const COMMANDS: [&str; 11] = [
    "init",
    "rules",
    "review",
    "maintainer",
    "flag",
    "upstream",
    "mask",
    "move",
    "remove",
    "completions",
    "man",
];

const CHECK: &str = "`glepfix --check`";
const WRITE: &str = "`glepfix --write`";
const LAST_RITES: &str = "`glepfix mask add PACKAGE --reason TEXT --bug N --removal DAYS`";

/// The advice for a word that is no command and no path.
pub(super) fn for_command(word: &str) -> Option<String> {
    let right = match word {
        "check" | "lint" | "scan" | "verify" => CHECK,
        "fix" | "format" | "fmt" | "write" | "migrate" => WRITE,
        "commit" => "`glepfix --commit`",
        "diff" => "`glepfix` without a command to print a diff",
        "treeclean" | "rm" | "delete" => "`glepfix remove PACKAGE`",
        "pkgmove" | "mv" | "rename" => "`glepfix move OLD NEW`",
        "unmask" => "`glepfix mask drop PACKAGE`",
        "lastrite" | "lastrites" | "last-rite" | "last-rites" => LAST_RITES,
        "use" | "useflag" => "`glepfix flag`",
        "remote-id" => "`glepfix upstream`",
        "explain" => "`glepfix rules NAME`",
        "version" => "`glepfix --version`",
        _ => {
            let name = suggest::closest(word, COMMANDS)?;
            return Some(format!("did you mean `glepfix {name}`?"));
        }
    };
    Some(format!("use {right}"))
}

/// The advice for a word after `command` that is none of its subcommands.
pub(super) fn for_subcommand(command: &str, word: &str) -> Option<String> {
    let right = match (command, word) {
        (_, "remove" | "rm" | "delete" | "del") => format!("{command} drop"),
        ("maintainer" | "mask", "list" | "ls") => format!("{command} show"),
        // pkgdev has `pkgdev mask ATOM`.
        ("mask", atom) if atom.contains('/') => {
            format!("mask add {} --reason TEXT", shell_word(atom.as_ref()))
        }
        _ => return None,
    };
    Some(format!("use `glepfix {right}`"))
}

/// The advice for a list of rules that follows `--unsafe-fixes` without a `=`.
pub(super) fn for_rules(word: &str) -> Option<String> {
    let arguments: Vec<_> = std::env::args_os().collect();
    let follows_option = arguments
        .windows(2)
        .any(|pair| pair[0] == "--unsafe-fixes" && pair[1] == word);
    if !word
        .split(',')
        .all(|name| name.parse::<UnsafeFix>().is_ok())
    {
        None
    } else if follows_option {
        Some(format!("write --unsafe-fixes={word}"))
    } else {
        Some(format!("to run only that rule, write --select {word}"))
    }
}

/// The advice for an option that glepfix does not have.
pub(super) fn for_option(option: &str) -> Option<&'static str> {
    match option {
        "--fix" | "--in-place" | "-i" => Some("use --write"),
        "--dry-run" | "--pretend" | "-n" | "-p" => Some(
            "glepfix only prints a diff unless you pass --write or --commit; to list the \
             findings, use --check",
        ),
        "--cached" => Some("use --staged"),
        "--from-ref" | "--commits" => Some("to check a branch, use `glepfix --check --since REV`"),
        "--all-files" | "--files" => {
            Some("to check files in full, use `glepfix --check [PATH]...`")
        }
        "--staged" => Some("this command uses the work tree, so remove the option"),
        "--rites" | "-r" => {
            Some("for last rites, use `glepfix mask add ATOM --reason TEXT --bug N --removal DAYS`")
        }
        _ => None,
    }
}
