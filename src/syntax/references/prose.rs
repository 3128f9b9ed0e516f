//! Package names in free text, where no syntax shows their purpose.

use super::shell::MAX_WORD_LENGTH;
use crate::syntax::Span;

fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "+_-".contains(character)
}

fn starts_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

fn word_from(text: &str, start: usize) -> Span {
    let rest = &text[start..];
    let length = rest.find(|next| !is_name_character(next));
    Span::new(start, start + length.unwrap_or(rest.len()))
}

/// The word cut before each hyphen that may start a version, and then the whole word.
fn names_in_word(text: &str, word: Span) -> impl Iterator<Item = Span> {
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
}

/// Each word that may be a package's name without its category. A word that may end in a version is also given without
/// the version.
pub(crate) fn bare_names(text: &str) -> impl Iterator<Item = Span> {
    let mut done = 0;
    let words = std::iter::from_fn(move || {
        let word = word_from(text, done + text[done..].find(starts_name)?);
        done = word.end;
        Some(word)
    });
    words
        .filter(|word| word.len() <= MAX_WORD_LENGTH)
        .flat_map(|word| names_in_word(text, word))
}

/// Each part of `text` that may be a `category/package` name.
pub(crate) fn qualified_names(text: &str) -> impl Iterator<Item = &str> {
    let words_after_slashes = memchr::memchr_iter(b'/', text.as_bytes())
        .filter(|slash| text[slash + 1..].starts_with(starts_name))
        .map(|slash| word_from(text, slash + 1))
        .filter(|word| word.len() <= MAX_WORD_LENGTH);
    words_after_slashes
        .flat_map(|word| names_in_word(text, word))
        .map(|package| {
            let slash = package.start - 1;
            let category = text[..slash]
                .chars()
                .rev()
                .take(MAX_WORD_LENGTH)
                .take_while(|&character| is_name_character(character) || character == '.')
                .count();
            // A profile line that undoes another starts with `-`, and a sentence may end right before the name.
            text[slash - category..package.end].trim_start_matches(['-', '.'])
        })
}

/// Whether `text` contains `name` as a whole name, and not only as part of a longer name.
pub(crate) fn mentions(text: &str, name: &str) -> bool {
    text.contains(name) && qualified_names(text).any(|found| found == name)
}

/// Whether a search of a file's bytes may miss a name, because the file is in UTF-16, has a character reference, or has
/// no line feed.
pub(crate) fn may_hide_names(content: &[u8]) -> bool {
    memchr::memchr(b'\0', content).is_some()
        || memchr::memmem::find(content, b"&#").is_some()
        || !content.contains(&b'\n')
}
