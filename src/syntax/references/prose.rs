//! Names in any text, where nothing tells what they are there for.

use super::shell::MAX_WORD_LENGTH;
use crate::syntax::Span;

fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "+_-".contains(character)
}

/// Each word that may be a package's name without its category. A word that may end in a version
/// also comes without that.
pub(crate) fn bare_names(text: &str) -> impl Iterator<Item = Span> {
    let mut done = 0;
    let words = std::iter::from_fn(move || {
        let start = done
            + text[done..].find(|first: char| first.is_ascii_alphanumeric() || first == '_')?;
        let rest = &text[start..];
        done = start
            + rest
                .find(|next| !is_name_character(next))
                .unwrap_or(rest.len());
        Some(Span::new(start, done))
    });
    words
        .filter(|word| word.len() <= MAX_WORD_LENGTH)
        .flat_map(move |word| {
            let hyphens = word
                .of(text)
                .match_indices('-')
                .map(move |(at, _)| word.start + at);
            let version_starts = hyphens.filter(|&at| {
                text[at + 1..].starts_with(|next: char| next.is_ascii_digit() || next == '$')
            });
            version_starts
                .chain([word.end])
                .map(move |end| Span::new(word.start, end))
        })
}

/// Each `category/package` that a text may have.
pub(crate) fn qualified_names(text: &str) -> impl Iterator<Item = &str> {
    bare_names(text).filter_map(|package| {
        let before = text[..package.start].strip_suffix('/')?;
        let category = before
            .chars()
            .rev()
            .take(MAX_WORD_LENGTH)
            .take_while(|&character| is_name_character(character) || character == '.')
            .count();
        // A line that undoes another starts with `-`, and a sentence may end before the name.
        Some(text[before.len() - category..package.end].trim_start_matches(['-', '.']))
    })
}

/// Whether a text has this name, and not only a longer one.
pub(crate) fn mentions(text: &str, name: &str) -> bool {
    text.contains(name) && qualified_names(text).any(|found| found == name)
}
