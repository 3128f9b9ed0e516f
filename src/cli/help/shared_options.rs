//! Which of the shared options each command lists in its help.

use clap::Arg;

/// A shared option by its clap id, and the help text that replaces the option's usual text.
type OwnText = (&'static str, &'static str);

pub(crate) const OF_INIT: [&str; 6] = [
    "master",
    "projects_xml",
    "color",
    "quiet",
    "verbose",
    "jobs",
];

const OF_SHOW: [&str; 8] = [
    "config",
    "master",
    "require_masters",
    "projects_xml",
    "color",
    "quiet",
    "verbose",
    "jobs",
];

const JSON_OR_TEXT: OwnText = ("output_format", "Pass `json` to print JSON instead of text");

const ONLY_CHANGED_PACKAGES: OwnText = (
    "since",
    "Only the packages that have changed since the merge base of HEAD and REV",
);

const REMOVE_SIGNATURES: OwnText = (
    "unsafe_fixes",
    "Remove the signature of a Manifest that must change. Here, --unsafe-fixes and --unsafe-fixes=manifest mean the same",
);

const OF_REVIEW: [OwnText; 4] = [
    (
        "since",
        "Review the changes since the merge base with REV [default: HEAD]",
    ),
    (
        "output_format",
        "`full` (the default), `markdown` or `json`",
    ),
    (
        "fail_on",
        "Pass `change` to exit with 1 if anything but layout has changed",
    ),
    ("verbose", "Show every row, with all its packages"),
];

/// The shared options that a command lists.
struct ListedOptions<'a> {
    with_usual_text: Vec<&'a str>,
    with_own_text: Vec<OwnText>,
}

fn listed_by<'a>(command: &str, shared: &'a [Arg]) -> ListedOptions<'a> {
    let mut all_but_since: Vec<&str> = shared.iter().map(|arg| arg.get_id().as_str()).collect();
    all_but_since.retain(|&id| id != "since");
    let (with_usual_text, with_own_text) = match command {
        "init" => (OF_INIT.into(), vec![]),
        "rules" => (vec![], vec![JSON_OR_TEXT]),
        "review" => (vec!["master", "herds_xml", "jobs"], OF_REVIEW.into()),
        "maintainer show" => (OF_SHOW.into(), vec![JSON_OR_TEXT, ONLY_CHANGED_PACKAGES]),
        "mask show" => (OF_SHOW.into(), vec![JSON_OR_TEXT]),
        "mask add" | "mask drop" | "move" | "remove" => (all_but_since, vec![REMOVE_SIGNATURES]),
        "maintainer" | "flag" | "upstream" | "mask" | "completions" | "man" => (vec![], vec![]),
        _ => (
            all_but_since,
            vec![REMOVE_SIGNATURES, ONLY_CHANGED_PACKAGES],
        ),
    };
    ListedOptions {
        with_usual_text,
        with_own_text,
    }
}

/// The command's own copies of the shared options, which clap uses instead of the inherited options.
pub(super) fn for_command(command: &str, shared: &[Arg]) -> Vec<Arg> {
    let listed = listed_by(command, shared);
    let mut copies = Vec::new();
    for option in shared {
        let id = option.get_id().as_str();
        let own_text = listed.with_own_text.iter().find(|(own, _)| *own == id);
        copies.push(match own_text {
            Some((_, text)) => option.clone().help(*text),
            None => option.clone().hide(!listed.with_usual_text.contains(&id)),
        });
    }
    copies
}
