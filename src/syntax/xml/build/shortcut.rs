//! The commonest tokens, read without the tokenizer, which nearly halves the time of parsing: text of plain ASCII, a
//! start tag without attributes, and the end tag that is due. Whatever could be at fault is left to the tokenizer.

use super::Builder;
use crate::syntax::xml::{Kind, text};
use crate::syntax::{Span, SyntaxError};

impl Builder<'_> {
    /// Takes the token at this offset if it is one of those, and gives the offset behind it.
    pub(super) fn shortcut(&mut self, at: usize) -> Result<Option<usize>, SyntaxError> {
        let rest = &self.document.source.as_bytes()[at..];
        Ok(match rest {
            _ if self.open == 0 => None,
            [b'<', b'/', tag @ ..] => {
                let name = self.document.nodes[self.open].name.as_bytes();
                let end = (tag.get(name.len()) == Some(&b'>') && tag.starts_with(name))
                    .then_some(at + name.len() + "</>".len());
                end.inspect(|&end| self.close(Span::new(at, end)))
            }
            [b'<', tag @ ..] if tag.first().is_some_and(u8::is_ascii_lowercase) => {
                let length = tag
                    .iter()
                    .take_while(|byte| matches!(byte, b'a'..=b'z' | b'-'))
                    .count();
                if tag.get(length) != Some(&b'>') {
                    return Ok(None);
                }
                let bracket = Span::new(at + 1 + length, at + 2 + length);
                self.start_element(Span::new(at, bracket.start))?;
                self.end_start_tag(bracket)?;
                Some(bracket.end)
            }
            _ => plain_text(rest).map(|(length, kind, is_tidy)| {
                self.push_leaf(kind, Span::new(at, at + length));
                self.document.nodes[self.previous].is_tidy = is_tidy;
                at + length
            }),
        })
    }
}

/// The text up to the next `<`, if it is ASCII that needs no check: its length, its kind and whether it is tidy.
fn plain_text(bytes: &[u8]) -> Option<(usize, Kind, bool)> {
    let lead = bytes
        .iter()
        .take_while(|&&byte| text::is_space(byte.into()))
        .count();
    if bytes.get(lead) == Some(&b'<') {
        return (lead > 0).then_some((lead, Kind::Space, false));
    }
    let (mut is_tidy, mut previous) = (lead == 0, 0);
    for (length, &byte) in bytes.iter().enumerate().skip(lead) {
        match byte {
            b'<' => return Some((length, Kind::Text, is_tidy && previous != b' ')),
            b'&' | b']' => return None,
            b'!'..=b'~' => {}
            b' ' => is_tidy &= previous != b' ',
            b'\t' | b'\n' | b'\r' => is_tidy = false,
            _ => return None,
        }
        previous = byte;
    }
    None
}
