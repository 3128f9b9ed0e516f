//! The places where a script expands its package's name or category.

use crate::syntax::Span;
use crate::syntax::ebuild::Identity;
use crate::syntax::shell::lexer::{Lexed, Role};
use crate::syntax::shell::{expansion_length, leading_name};

pub(super) struct Expansion<'a> {
    pub(crate) span: Span,
    pub(crate) variable: &'a str,
    /// What follows the variable inside the braces, such as `/-/_`.
    pub(crate) operation: &'a str,
}

/// The expansions whose value differs between the two identities. Those that stand for the package
/// itself are left out, since they are meant to follow.
pub(super) fn that_change<'a>(text: &'a str, old: Identity, new: Identity) -> Vec<Expansion<'a>> {
    let lexed = Lexed::of(text);
    let own_names = own_specifications(text, old);
    let mut expansions = Vec::new();
    let mut done = 0;
    for (start, _) in text.match_indices('$') {
        let state = lexed.at(start);
        let written = &text[start..start + expansion_length(&text[start..])];
        let inner = written
            .strip_prefix("${")
            .and_then(|rest| rest.strip_suffix('}'))
            .unwrap_or(&written[1..]);
        let variable = leading_name(inner);
        let changes = match variable {
            "CATEGORY" => old.category != new.category,
            "PF" if text[..start].trim_end_matches('"').ends_with("doc/") => false,
            "P" | "PN" | "PF" => old.package != new.package,
            _ => false,
        };
        if changes
            && start >= done
            && state.expands
            && state.role != Role::Comment
            && !is_in_any(&own_names, start)
        {
            done = start + written.len();
            expansions.push(Expansion {
                span: Span::new(start, done),
                variable,
                operation: &inner[variable.len()..],
            });
        }
    }
    expansions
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
            let has_version = after.strip_prefix('-').is_some_and(|version| {
                version.starts_with(|first: char| first.is_ascii_digit())
                    || ["${PV", "$PV", "$(ver_", "r", "${PR"]
                        .iter()
                        .any(|start| version.starts_with(start))
            });
            let has_operator = text[..start].ends_with(['<', '>', '=', '~']);
            if (has_version && has_operator)
                || !after.starts_with(|next| is_name_character(next) || next == '$')
            {
                spans.push(Span::new(start, start + category.len() + name.len()));
            }
        }
    }
    spans.sort_unstable();
    spans
}

/// The spans are in order.
pub(super) fn is_in_any(spans: &[Span], offset: usize) -> bool {
    let count = spans.partition_point(|span| span.start <= offset);
    spans[..count]
        .last()
        .is_some_and(|span| span.contains(offset))
}

/// The words that name something under `FILESDIR`, without their quotes.
pub(super) fn files_directory_words(text: &str) -> Vec<String> {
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
