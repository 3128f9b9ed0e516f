//! Escapes users' text, so that it cannot control a terminal or start a new line in a report.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::path::Path;

/// Control characters, and those that reorder or break what is shown.
pub(crate) fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// Unprintable characters, and those that take no room, such as a zero-width space.
pub(crate) fn is_invisible(character: char) -> bool {
    is_unprintable(character)
        || matches!(character, '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}')
}

/// Escapes unprintable characters, as in `\u{1b}`.
pub(crate) fn text(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

/// Escapes the bytes that are not UTF-8, as in `\xe4`, and keeps the rest.
pub(crate) fn lossless(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.into();
    }
    let mut escaped = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        escaped.push_str(chunk.valid());
        escaped.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    escaped.into()
}

pub(crate) fn path(path: &Path) -> String {
    text(&lossless(path.as_os_str().as_encoded_bytes())).into_owned()
}

/// One word of a command that can be pasted into bash.
pub(crate) fn shell_word(word: &OsStr) -> String {
    let bytes = word.as_encoded_bytes();
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"/._-+@:,=".contains(byte);
    // zsh takes `=name` for the path of a program.
    if !matches!(bytes, [] | [b'=', ..]) && bytes.iter().all(is_plain) {
        return word.to_string_lossy().into();
    }
    match word.to_str() {
        Some(text) if !text.contains(is_unprintable) => {
            format!("'{}'", text.replace('\'', r"'\''"))
        }
        _ => format!("$'{}'", bytes.escape_ascii()),
    }
}

/// "1 file", "2 files".
pub(crate) fn count(number: usize, noun: &str) -> String {
    let plural = if number == 1 { "" } else { "s" };
    format!("{number} {noun}{plural}")
}
