//! The right command for what people try first.

use crate::text::suggest;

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
        "diff" => "`glepfix` alone, which prints a diff",
        "treeclean" | "rm" | "delete" => "`glepfix remove PACKAGE`",
        "pkgmove" | "mv" | "rename" => "`glepfix move OLD NEW`",
        "unmask" => "`glepfix mask drop PACKAGE`",
        "lastrite" | "lastrites" | "last-rite" | "last-rites" => LAST_RITES,
        "explain" => "`glepfix rules NAME`",
        "version" => "`glepfix --version`",
        _ => {
            let name = suggest::closest(word, COMMANDS)?;
            return Some(format!("did you mean `glepfix {name}`?"));
        }
    };
    Some(format!("the command for that is {right}"))
}

/// The advice for an option that glepfix does not have.
pub(super) fn for_option(option: &str) -> Option<&'static str> {
    match option {
        "--fix" | "--in-place" | "-i" => Some("use --write"),
        "--dry-run" | "--pretend" | "-n" | "-p" => {
            Some("without --write or --commit, glepfix only prints a diff; --check lists findings")
        }
        "--cached" => Some("use --staged"),
        _ => None,
    }
}
