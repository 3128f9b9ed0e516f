//! White space, references and escaping.

use std::borrow::Cow;

use xmlparser::XmlCharExt;

pub(crate) fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

/// White space within a line.
pub(crate) fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t')
}

pub(crate) fn is_all_space(text: &str) -> bool {
    text.bytes().all(|byte| is_space(byte.into()))
}

pub(crate) fn has_line_break(text: &str) -> bool {
    text.bytes().any(|byte| matches!(byte, b'\n' | b'\r'))
}

/// The line's indentation, if nothing else precedes `offset` on that line.
pub(crate) fn indentation_at(source: &str, offset: usize) -> Option<&str> {
    let up_to_here = &source[..offset];
    let before = up_to_here.trim_end_matches(is_blank);
    before
        .ends_with(['\n', '\r'])
        .then(|| &up_to_here[before.len()..])
}

/// Trims the text, and makes each run of white space in it one space.
pub(crate) fn collapse(text: &str) -> Cow<'_, str> {
    let text = text.trim_matches(is_space);
    if has_only_single_spaces(text) {
        return text.into();
    }
    let words: Vec<&str> = text
        .split(is_space)
        .filter(|word| !word.is_empty())
        .collect();
    words.join(" ").into()
}

fn has_only_single_spaces(text: &str) -> bool {
    let mut previous = 0;
    for byte in text.bytes() {
        if byte < b' ' || (byte == b' ' && previous == b' ') {
            return false;
        }
        previous = byte;
    }
    true
}

/// What a `&` starts.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Escape<'a> {
    Character(char),
    Entity(&'a str),
    /// A character reference to something that XML does not allow.
    Forbidden,
    /// No reference at all.
    Bare,
}

/// Reads the reference that `text` starts with, and also returns the reference's length.
pub(crate) fn reference(text: &str) -> (Escape<'_>, usize) {
    let body = text.get(1..).unwrap_or_default();
    let rest = body
        .strip_prefix('#')
        .unwrap_or(body)
        .trim_start_matches(|character: char| character.is_xml_name());
    let name = &body[..body.len() - rest.len()];
    if !rest.starts_with(';') {
        return (Escape::Bare, 1);
    }
    let found = match name {
        "lt" => Escape::Character('<'),
        "gt" => Escape::Character('>'),
        "amp" => Escape::Character('&'),
        "apos" => Escape::Character('\''),
        "quot" => Escape::Character('"'),
        _ if name.starts_with("#x") => numeric_reference(&name[2..], 16),
        _ if name.starts_with('#') => numeric_reference(&name[1..], 10),
        _ if name.starts_with(|first: char| first.is_xml_name_start()) => Escape::Entity(name),
        _ => return (Escape::Bare, 1),
    };
    (found, name.len() + "&;".len())
}

fn numeric_reference(digits: &str, radix: u32) -> Escape<'static> {
    match u32::from_str_radix(digits, radix)
        .ok()
        .and_then(char::from_u32)
    {
        Some(character) if is_allowed(character) => Escape::Character(character),
        _ => Escape::Forbidden,
    }
}

/// Every `&` of a raw text: its offset and what it starts.
pub(crate) fn references(raw: &str) -> impl Iterator<Item = (usize, Escape<'_>)> {
    memchr::memchr_iter(b'&', raw.as_bytes()).map(|at| (at, reference(&raw[at..]).0))
}

/// Whether XML 1.0 allows the character.
pub(crate) fn is_allowed(character: char) -> bool {
    is_space(character) || (character >= ' ' && !matches!(character, '\u{fffe}' | '\u{ffff}'))
}

/// The offset of the first character that XML 1.0 does not allow.
pub(crate) fn first_forbidden(text: &str) -> Option<usize> {
    // Nearly all text is printable ASCII, which can be tested without decoding it.
    if text.is_ascii() && text.bytes().min() >= Some(b' ') {
        return None;
    }
    text.find(|character| !is_allowed(character))
}

/// Resolves character references. Entities are never expanded, and stay as written.
pub(crate) fn unescape(raw: &str) -> Cow<'_, str> {
    if !raw.as_bytes().contains(&b'&') {
        return raw.into();
    }
    let mut text = String::with_capacity(raw.len());
    let mut rest = raw;
    while let Some(at) = rest.find('&') {
        let (found, length) = reference(&rest[at..]);
        text.push_str(&rest[..at]);
        match found {
            Escape::Character(character) => text.push(character),
            _ => text.push_str(&rest[at..at + length]),
        }
        rest = &rest[at + length..];
    }
    (text + rest).into()
}

/// Resolves the character references in `raw`, and collapses its white space.
pub(crate) fn token(raw: &str) -> Cow<'_, str> {
    // Most values are one plain word.
    if raw.bytes().all(|byte| byte > b' ' && byte != b'&') {
        return raw.into();
    }
    match unescape(raw) {
        Cow::Borrowed(text) => collapse(text),
        Cow::Owned(text) => collapse(&text).into_owned().into(),
    }
}

pub(crate) fn escape(text: &str) -> Cow<'_, str> {
    if memchr::memchr3(b'&', b'<', b'>', text.as_bytes()).is_none() {
        return text.into();
    }
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .into()
}

pub(crate) struct TextLine<'a> {
    pub(crate) content: &'a str,
    /// LF, CRLF or CR; empty for the last line.
    pub(crate) ending: &'a str,
}

/// Splits a text at each of the three line ends that XML allows.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = TextLine<'_>> {
    let mut unread = Some(text);
    std::iter::from_fn(move || {
        let text = unread.take()?;
        let Some(length) = memchr::memchr2(b'\n', b'\r', text.as_bytes()) else {
            return Some(TextLine {
                content: text,
                ending: "",
            });
        };
        let (content, rest) = text.split_at(length);
        let (ending, rest) = rest.split_at(if rest.starts_with("\r\n") { 2 } else { 1 });
        unread = Some(rest);
        Some(TextLine { content, ending })
    })
}
