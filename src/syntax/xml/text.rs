//! White space, references and escaping.

use std::borrow::Cow;

pub fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

/// White space within a line.
pub fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t')
}

pub fn is_all_space(text: &str) -> bool {
    text.bytes().all(|byte| is_space(byte.into()))
}

pub fn has_line_break(text: &str) -> bool {
    text.bytes().any(|byte| matches!(byte, b'\n' | b'\r'))
}

/// Trims the text, and makes each run of white space in it one space.
pub fn collapse(text: &str) -> Cow<'_, str> {
    let text = text.trim_matches(is_space);
    let mut previous = 0;
    let is_tidy = text.bytes().all(|byte| {
        let is_fine = byte > b' ' || (byte == b' ' && previous != b' ');
        previous = byte;
        is_fine
    });
    if is_tidy {
        return text.into();
    }
    text.split(is_space)
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
        .into()
}

/// What stands at a `&`.
#[derive(Debug, PartialEq, Eq)]
pub enum Reference<'a> {
    Character(char),
    Entity(&'a str),
    /// A character reference to something that XML does not allow.
    Forbidden,
    /// No reference at all.
    Bare,
}

/// Reads the reference that `text` starts with, and gives its length.
pub fn reference(text: &str) -> (Reference<'_>, usize) {
    use xmlparser::XmlCharExt;
    let body = text.get(1..).unwrap_or_default();
    let sign = usize::from(body.starts_with('#'));
    let length = body[sign..]
        .find(|character: char| !character.is_xml_name())
        .map_or(body.len(), |at| at + sign);
    let (name, rest) = body.split_at(length);
    if !rest.starts_with(';') {
        return (Reference::Bare, 1);
    }
    let numbered = |digits, radix| {
        let character = u32::from_str_radix(digits, radix)
            .ok()
            .and_then(char::from_u32);
        character
            .filter(|&character| is_allowed(character))
            .map_or(Reference::Forbidden, Reference::Character)
    };
    let found = match name {
        "lt" => Reference::Character('<'),
        "gt" => Reference::Character('>'),
        "amp" => Reference::Character('&'),
        "apos" => Reference::Character('\''),
        "quot" => Reference::Character('"'),
        _ if name.starts_with("#x") => numbered(&name[2..], 16),
        _ if sign == 1 => numbered(&name[1..], 10),
        _ if name.starts_with(|first: char| first.is_xml_name_start()) => Reference::Entity(name),
        _ => return (Reference::Bare, 1),
    };
    (found, length + 2)
}

/// Every `&` of a raw text: its offset and what it starts.
pub fn references(raw: &str) -> impl Iterator<Item = (usize, Reference<'_>)> {
    memchr::memchr_iter(b'&', raw.as_bytes()).map(|at| (at, reference(&raw[at..]).0))
}

/// Whether XML 1.0 can hold the character.
pub fn is_allowed(character: char) -> bool {
    is_space(character) || (character >= ' ' && !matches!(character, '\u{fffe}' | '\u{ffff}'))
}

/// Resolves character references. Entities are never expanded, and stay as written.
pub fn unescape(raw: &str) -> Cow<'_, str> {
    if !raw.as_bytes().contains(&b'&') {
        return raw.into();
    }
    let (mut text, mut rest) = (String::with_capacity(raw.len()), raw);
    while let Some(at) = rest.find('&') {
        let (found, length) = reference(&rest[at..]);
        text.push_str(&rest[..at]);
        match found {
            Reference::Character(character) => text.push(character),
            _ => text.push_str(&rest[at..at + length]),
        }
        rest = &rest[at + length..];
    }
    (text + rest).into()
}

/// The text that a raw value stands for, with its white space collapsed.
pub fn token(raw: &str) -> Cow<'_, str> {
    match unescape(raw) {
        Cow::Borrowed(text) => collapse(text),
        Cow::Owned(text) => collapse(&text).into_owned().into(),
    }
}

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

/// The lines of a text, each with its line end, which XML allows to be LF, CRLF or CR.
pub fn lines(mut text: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut is_done = false;
    std::iter::from_fn(move || {
        if is_done {
            return None;
        }
        let (line, rest) =
            text.split_at(memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len()));
        let (end, rest) = rest.split_at(if rest.starts_with("\r\n") {
            2
        } else {
            rest.len().min(1)
        });
        (text, is_done) = (rest, end.is_empty());
        Some((line, end))
    })
}
