//! Users' text stays text: nothing in it may steer a terminal, or start a line of its own in a report.

use std::borrow::Cow;
use std::path::Path;

/// Control characters, and those that reorder or break what is shown.
pub fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// Spells out what is unprintable, as in `\u{1b}`.
pub fn text(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    text.chars()
        .map(|character| {
            if is_unprintable(character) {
                character.escape_default().to_string()
            } else {
                character.into()
            }
        })
        .collect()
}

/// Spells out the bytes that are not UTF-8, as in `\xe4`, and leaves the rest.
pub fn lossless(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => bytes
            .utf8_chunks()
            .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))
            .collect(),
    }
}

pub fn path(path: &Path) -> String {
    text(&lossless(path.as_os_str().as_encoded_bytes())).into_owned()
}

/// Cuts the middle out of a message that quotes something very long. Its end says what to do, and stays.
pub fn shorten(text: Cow<'static, str>) -> Cow<'static, str> {
    const KEPT: usize = 200;
    match (
        text.char_indices().nth(KEPT),
        text.char_indices().nth_back(KEPT),
    ) {
        (Some((head, _)), Some((tail, _))) if head < tail => {
            format!("{}…{}", &text[..head], &text[tail..]).into()
        }
        _ => text,
    }
}

/// "1 file", "2 files".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
