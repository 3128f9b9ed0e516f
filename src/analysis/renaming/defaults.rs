//! Adds the lines that set a variable to what its default was under the old name.

use super::ebuild::{OldScope, RenamedEbuild};
use super::rewriting::Rewriting;
use super::spelling::spell_word;
use crate::data::name_uses::{NameVariable, ReadAt};
use crate::syntax::references::bare_names;
use crate::syntax::shell::lexer::{Lexed, Role, ScriptCommand};
use crate::syntax::{BOM, after_bom, shell};

/// Checking that a place is outside all blocks parses the text up to that place, so only this many places are tried.
const MAX_TRIES: usize = 20;

fn sets(command: &ScriptCommand, variable: &str) -> bool {
    command
        .first_word
        .strip_prefix(variable)
        .is_some_and(|rest| rest.starts_with('=') || rest.starts_with("+="))
}

fn is_outside_blocks(text: &str, offset: usize) -> bool {
    shell::parse(&text[..offset].trim_start_matches(BOM).replace("\r\n", "\n")).is_some()
}

fn assignment(ebuild: &RenamedEbuild, variable: &str, default: &str) -> String {
    match spell_word(ebuild, default) {
        value if value.contains('$') => format!("{variable}=\"{value}\""),
        value => format!("{variable}={value}"),
    }
}

/// The offsets at which `word` occurs outside comments.
fn offsets_of(text: &str, word: &str) -> Vec<usize> {
    let lexed = Lexed::of(text);
    let found = bare_names(text)
        .filter(|span| span.of(text) == word && lexed.at(span.start).role != Role::Comment);
    found.map(|span| span.start).collect()
}

/// Inserts `line` above all code that may read or set `variable`, so that the line acts like a default.
fn with_line_on_top(rewriting: Rewriting, variable: &str, line: &str) -> Rewriting {
    let text = &rewriting.text;
    let commands = Lexed::of(text).command_lines(text);
    let after_eapi = commands
        .iter()
        .find(|command| sets(command, "EAPI"))
        .map(|command| command.span.end);
    let top = after_eapi.unwrap_or(after_bom(text));
    let first_use = [offsets_of(text, variable), offsets_of(text, "inherit")]
        .concat()
        .into_iter()
        .min()
        .unwrap_or(top);

    let above = commands
        .iter()
        .rev()
        .filter(|command| (top..=first_use).contains(&command.span.start) && !command.is_indented);
    let start = above
        .take(MAX_TRIES)
        .map(|command| command.span.start)
        .find(|&start| is_outside_blocks(text, start));
    let mut at = start.unwrap_or(top);
    // A comment stays with the command below it.
    for comment in text[top..at]
        .split_inclusive('\n')
        .rev()
        .take_while(|line| after_eapi.is_some() && line.starts_with('#'))
    {
        at -= comment.len();
    }
    rewriting.with_line(at, line)
}

/// Sets an eclass's variable, unless the ebuild certainly sets it already.
pub(super) fn with_variable(
    ebuild: &RenamedEbuild,
    scopes: &[OldScope],
    rewriting: Rewriting,
    variable: &NameVariable,
) -> Rewriting {
    let NameVariable { name, default, .. } = *variable;
    let text = &rewriting.text;
    let commands = Lexed::of(text).command_lines(text);
    let is_set = |text: &str| {
        let mut readers = scopes
            .iter()
            .filter(|old| old.eclasses.contains_key(variable.eclass));
        readers.all(|old| {
            ebuild.new_scope(text, old.version).is_some_and(|new| {
                new.get(name)
                    .words()
                    .any(|word| !word.known_start().is_empty())
            })
        })
    };
    let line = assignment(ebuild, name, default);
    match variable.read {
        ReadAt::Inherit => {
            let names_eclass = |command: &ScriptCommand| command.span.of(text).contains("inherit");
            let mut before = commands.iter().take_while(|command| !names_eclass(command));
            if before.any(|command| {
                sets(command, name)
                    && !command.is_indented
                    && !command
                        .first_word
                        .trim_end_matches(['"', '\''])
                        .ends_with('=')
            }) {
                return rewriting;
            }
        }
        ReadAt::Phases if is_set(text) => return rewriting,
        ReadAt::Phases => {
            // The variable for a checkout's directory belongs next to `EGIT_REPO_URI`.
            if offsets_of(text, name).is_empty()
                && let Some(url) = commands
                    .iter()
                    .find(|command| sets(command, "EGIT_REPO_URI"))
            {
                let command = url.span.of(text);
                let indentation = &command[..command.len() - command.trim_start().len()];
                let candidate = rewriting
                    .clone()
                    .with_line(url.span.end, &[indentation, &line].concat());
                if is_set(&candidate.text) {
                    return candidate;
                }
            }
        }
    }
    with_line_on_top(rewriting, name, &line)
}

/// Sets `S`. By custom the line goes below `SRC_URI` or `EGIT_REPO_URI`. It goes to the top instead if the ebuild uses
/// `S` before that place or assigns `S` anywhere, or if `is_right` rejects the result.
pub(super) fn with_source_directory(
    ebuild: &RenamedEbuild,
    rewriting: Rewriting,
    is_right: &dyn Fn(&str) -> bool,
) -> Rewriting {
    let text = &rewriting.text;
    let line = assignment(ebuild, "S", "${WORKDIR}/${P}");
    let commands = Lexed::of(text).command_lines(text);
    let last_setting = |variable| commands.iter().rposition(|command| sets(command, variable));
    let sources = last_setting("SRC_URI").max(last_setting("EGIT_REPO_URI"));
    if let Some(index) = sources
        .or_else(|| last_setting("HOMEPAGE"))
        .or_else(|| last_setting("DESCRIPTION"))
    {
        let below = commands[index..]
            .iter()
            .filter(|command| !command.is_indented)
            .take(MAX_TRIES);
        let end = below
            .map(|command| command.span.end)
            .find(|&end| is_outside_blocks(text, end));
        let is_in_the_way = |&offset: &usize| {
            Some(offset) < end
                || text[offset..].starts_with("S=")
                || text[offset..].starts_with("S+=")
        };
        if let Some(end) = end
            && !offsets_of(text, "S").iter().any(is_in_the_way)
        {
            let candidate = rewriting.clone().with_line(end, &line);
            if is_right(&candidate.text) {
                return candidate;
            }
        }
    }
    with_line_on_top(rewriting, "S", &line)
}
