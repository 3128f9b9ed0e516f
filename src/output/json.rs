//! JSON with its members in a fixed order, and safe to print: beyond what JSON requires, DEL, the
//! C1 controls and the characters that reorder text are escaped, since a terminal obeys those.

use std::borrow::Cow;
use std::fmt::{self, Write as _};
use std::io::{self, Write};

use crate::text::printable;

pub(crate) enum Json<'a> {
    Null,
    Number(usize),
    Text(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    /// The members keep their order.
    Object(Vec<(&'static str, Json<'a>)>),
}

impl From<usize> for Json<'_> {
    fn from(number: usize) -> Self {
        Self::Number(number)
    }
}

impl<'a> From<&'a str> for Json<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl<'a> From<Option<&'a str>> for Json<'a> {
    fn from(text: Option<&'a str>) -> Self {
        text.map_or(Self::Null, Self::from)
    }
}

/// On one line.
impl fmt::Display for Json<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let comma = |index| if index == 0 { "" } else { "," };
        match self {
            Self::Null => out.write_str("null"),
            Self::Number(number) => write!(out, "{number}"),
            Self::Text(text) => write_string(out, text),
            Self::Array(items) => {
                out.write_char('[')?;
                for (index, item) in items.iter().enumerate() {
                    write!(out, "{}{item}", comma(index))?;
                }
                out.write_char(']')
            }
            Self::Object(members) => {
                out.write_char('{')?;
                for (index, (name, value)) in members.iter().enumerate() {
                    write!(out, "{}\"{name}\":{value}", comma(index))?;
                }
                out.write_char('}')
            }
        }
    }
}

fn write_string(out: &mut fmt::Formatter, text: &str) -> fmt::Result {
    out.write_char('"')?;
    let mut rest = text;
    while let Some((at, character)) = rest.char_indices().find(|&(_, found)| needs_escape(found)) {
        out.write_str(&rest[..at])?;
        match character {
            '"' | '\\' => write!(out, "\\{character}")?,
            '\n' => out.write_str("\\n")?,
            '\r' => out.write_str("\\r")?,
            '\t' => out.write_str("\\t")?,
            '\u{8}' => out.write_str("\\b")?,
            '\u{c}' => out.write_str("\\f")?,
            _ => write!(out, "\\u{:04x}", u32::from(character))?,
        }
        rest = &rest[at + character.len_utf8()..];
    }
    out.write_str(rest)?;
    out.write_char('"')
}

fn needs_escape(character: char) -> bool {
    matches!(character, '"' | '\\') || printable::is_unprintable(character)
}

/// An array with one item per line.
pub(crate) fn write_array(
    out: &mut dyn Write,
    items: &mut dyn Iterator<Item = Json<'_>>,
) -> io::Result<()> {
    let Some(first) = items.next() else {
        return out.write_all(b"[]\n");
    };
    write!(out, "[\n  {first}")?;
    for item in items {
        write!(out, ",\n  {item}")?;
    }
    out.write_all(b"\n]\n")
}

#[cfg(test)]
mod tests {
    #[test]
    fn another_parser_reads_every_character_back() {
        let text: String = ('\0'..=char::MAX).collect();
        let written = super::Json::from(text.as_str()).to_string();
        assert_eq!(serde_json::from_str::<String>(&written).unwrap(), text);
    }
}
