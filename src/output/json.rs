//! JSON that is safe to print. A terminal obeys DEL, the C1 controls and the characters that
//! reorder text, so those are escaped too, although JSON does not require it.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use crate::messages::printable;

struct Printable;

impl Formatter for Printable {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        let mut done = 0;
        for (at, found) in fragment.match_indices(printable::is_unprintable) {
            out.write_all(&fragment.as_bytes()[done..at])?;
            for unit in found.encode_utf16() {
                write!(out, "\\u{unit:04x}")?;
            }
            done = at + found.len();
        }
        out.write_all(&fragment.as_bytes()[done..])
    }
}

/// Writes a value on one line, with no line end.
pub(crate) fn write(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut Serializer::with_formatter(out, Printable))?)
}

/// Writes an array with one item on each line, so that `grep` and `diff` work on it.
pub(crate) fn write_array(
    out: &mut dyn Write,
    items: impl IntoIterator<Item: Serialize>,
) -> io::Result<()> {
    let mut is_empty = true;
    for item in items {
        out.write_all(if is_empty { b"[\n  " } else { b",\n  " })?;
        write(out, &item)?;
        is_empty = false;
    }
    if is_empty {
        writeln!(out, "[]")
    } else {
        writeln!(out, "\n]")
    }
}

#[cfg(test)]
mod tests {
    use crate::messages::printable::is_unprintable;

    #[test]
    fn every_character_is_printable_and_is_read_back() {
        let text: String = ('\0'..=char::MAX).collect();
        let mut written = Vec::new();
        super::write(&mut written, &text).unwrap();
        let written = String::from_utf8(written).unwrap();
        assert!(!written.contains(is_unprintable));
        assert_eq!(serde_json::from_str::<String>(&written).unwrap(), text);
    }
}
