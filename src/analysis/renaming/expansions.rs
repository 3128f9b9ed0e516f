//! The places where a script expands its package's name or category.

use crate::syntax::Span;
use crate::syntax::ebuild::Identity;
use crate::syntax::references::is_whole_name;
use crate::syntax::shell::lexer::{Lexed, LexerState, Role};
use crate::syntax::shell::{expansion_length, leading_name};

pub(super) struct Expansion<'a> {
    pub(super) span: Span,
    pub(super) variable: &'a str,
    /// What follows the variable inside the braces, such as `/-/_`.
    pub(super) operation: &'a str,
    pub(super) state: LexerState,
}

/// The expansions outside comments whose value differs between `old` and `new`. `${PF}` as the documentation directory
/// is left out, since that directory should get the new name.
pub(super) fn that_change<'a>(text: &'a str, old: Identity, new: Identity) -> Vec<Expansion<'a>> {
    let mut lexed = None;
    let mut expansions = Vec::new();
    let mut done = 0;
    for (start, _) in text.match_indices('$') {
        let written = &text[start..start + expansion_length(&text[start..])];
        let inner = written
            .strip_prefix("${")
            .and_then(|rest| rest.strip_suffix('}'))
            .unwrap_or(&written[1..]);
        let inner = inner.trim_start_matches(['#', '!']);
        let variable = leading_name(inner);
        let changes = match variable {
            "CATEGORY" => old.category != new.category,
            "PF" if names_documentation(word_before(text, start)) => false,
            "P" | "PN" | "PF" => old.package != new.package,
            _ => false,
        };
        if !changes || start < done {
            continue;
        }
        let state = lexed.get_or_insert_with(|| Lexed::of(text)).at(start);
        if state.role != Role::Comment {
            done = start + written.len();
            expansions.push(Expansion {
                span: Span::new(start, done),
                variable,
                operation: &inner[variable.len()..],
                state,
            });
        }
    }
    expansions
}

/// The text between `offset` and the white space before it, limited to a length that no real word exceeds.
pub(super) fn word_before(text: &str, offset: usize) -> &str {
    const REACH: usize = 200;
    let characters = text[..offset].chars().rev().take(REACH);
    let length: usize = characters
        .take_while(|character| !character.is_whitespace())
        .map(char::len_utf8)
        .sum();
    &text[offset - length..offset]
}

fn names_documentation(word: &str) -> bool {
    !is_outside_documentation(word)
        && ["doc/", "docdir", "doc_dir"]
            .iter()
            .any(|sign| word.to_ascii_lowercase().contains(sign))
}

/// Whether a word is a URL, or a path to sources.
pub(super) fn is_outside_documentation(word: &str) -> bool {
    ["FILESDIR", "WORKDIR", "DISTDIR", "://"]
        .iter()
        .any(|other| word.contains(other))
}

/// The words such as `${CATEGORY}/${PN}` or `app-misc/${P}`, with which a package names itself.
pub(super) fn own_specifications(text: &str, own: Identity) -> Vec<Span> {
    let mut spans = Vec::new();
    let is_name_character =
        |character: char| character.is_ascii_alphanumeric() || "+_-/}".contains(character);
    for category in ["${CATEGORY}/", "$CATEGORY/", &format!("{}/", own.category)] {
        for (start, _) in text
            .match_indices(category)
            .filter(|(start, _)| !text[..*start].ends_with(is_name_character))
        {
            let rest = &text[start + category.len()..];
            let Some(name) = ["${PN}", "${PF}", "${P}", "$PN", "$PF", "$P"]
                .into_iter()
                .find(|name| rest.starts_with(name))
            else {
                continue;
            };
            let after = &rest[name.len()..];
            let has_operator = text[..start].ends_with(['<', '>', '=', '~']);
            let is_whole = if name.contains("PN") {
                is_whole_name(after, false) || is_whole_name(after, has_operator)
            } else {
                is_whole_name(after.strip_prefix('*').unwrap_or(after), false)
                    || after.starts_with("-r")
            };
            // `$PN` may be the start of a longer variable.
            if is_whole && (name.ends_with('}') || leading_name(after).is_empty()) {
                spans.push(Span::new(start, start + category.len() + name.len()));
            }
        }
    }
    spans.sort_unstable();
    spans
}

/// `spans` must be sorted.
pub(super) fn is_in_any(spans: &[Span], offset: usize) -> bool {
    let count = spans.partition_point(|span| span.start <= offset);
    spans[..count]
        .last()
        .is_some_and(|span| span.contains(offset))
}

/// The words that name something under `FILESDIR`, without their quotes.
pub(crate) fn files_directory_words(text: &str) -> Vec<String> {
    let lexed = Lexed::of(text);
    let starts = text
        .match_indices("${FILESDIR}")
        .chain(text.match_indices("$FILESDIR"))
        .map(|(start, _)| start);
    let mut starts: Vec<usize> = starts
        .filter(|&start| lexed.at(start).role != Role::Comment)
        .collect();
    starts.sort_unstable();
    let word_at = |start: usize| {
        let mut end = start;
        while let Some(next) = text[end..]
            .chars()
            .next()
            .filter(|next| !next.is_whitespace() && !");|&<>`\\".contains(*next))
        {
            end += expansion_length(&text[end..]).max(next.len_utf8());
        }
        text[start..end].replace(['"', '\''], "")
    };
    starts.into_iter().map(word_at).collect()
}
