//! Reads the three commonest tokens without the tokenizer, which nearly halves the time of parsing:
//! plain ASCII text, a start tag in its usual spelling, and the end tag of the open element.
//! Anything that could be malformed is left to the tokenizer.

use super::Builder;
use crate::syntax::xml::tree::Small;
use crate::syntax::xml::{Attribute, Kind, text};
use crate::syntax::{Span, SyntaxError};

/// For each byte, whether it is visible ASCII that means nothing to XML.
static IS_IN_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b'!';
    while byte <= b'~' {
        table[byte as usize] = !matches!(byte, b'<' | b'&' | b']');
        byte += 1;
    }
    table
};

impl Builder<'_> {
    /// Takes the token at this offset if it is one of the three, and gives the offset after it.
    pub(super) fn shortcut(&mut self, at: usize) -> Result<Option<usize>, SyntaxError> {
        let rest = &self.document.source.as_bytes()[at..];
        match rest {
            [b'<', b'a'..=b'z', ..] => self.plain_start_tag(at),
            [b'\n', b'<', ..] | [b'\n'] => {
                self.push_leaf(Kind::Space, Span::new(at, at + 1));
                Ok(Some(at + 1))
            }
            _ if self.open == 0 => Ok(None),
            [b'<', b'/', tag @ ..] => Ok(self.expected_end_tag(at, tag)),
            [b'<', ..] => Ok(None),
            _ => Ok(self.plain_text(at, rest)),
        }
    }

    fn expected_end_tag(&mut self, at: usize, tag: &[u8]) -> Option<usize> {
        let name = self.document.nodes[self.open].name.as_bytes();
        if tag.get(name.len()) != Some(&b'>') || !tag.starts_with(name) {
            return None;
        }
        let end = at + name.len() + "</>".len();
        self.close(Span::new(at, end));
        Some(end)
    }

    fn plain_start_tag(&mut self, at: usize) -> Result<Option<usize>, SyntaxError> {
        let source = self.document.source;
        let name_end = end_of_name(source, at + 1);
        let known_attributes = self.document.attributes.len();
        let mut end = name_end;
        while let Some(attribute) = plain_attribute(source, end) {
            end = attribute.span.end;
            self.document.attributes.push(attribute);
        }
        if source.as_bytes().get(end) != Some(&b'>') {
            self.document.attributes.truncate(known_attributes);
            return Ok(None);
        }
        self.start_element(Span::new(at, name_end))?;
        self.document.nodes[self.open].attributes.start = Small::new(known_attributes);
        self.end_start_tag(Span::new(end, end + 1))?;
        Ok(Some(end + 1))
    }

    /// Takes the text up to the next `<`, if it is ASCII that needs no check.
    fn plain_text(&mut self, at: usize, bytes: &[u8]) -> Option<usize> {
        let leading_space = bytes
            .iter()
            .take_while(|&&byte| text::is_space(byte.into()))
            .count();
        if bytes.get(leading_space) == Some(&b'<') {
            self.push_leaf(Kind::Space, Span::new(at, at + leading_space));
            return Some(at + leading_space);
        }
        let mut is_tidy = leading_space == 0;
        let mut length = leading_space;
        loop {
            length += bytes[length..]
                .iter()
                .position(|&byte| !IS_IN_WORD[usize::from(byte)])?;
            match bytes[length..] {
                [b'<', ..] => break,
                [b' ', b' ' | b'<', ..] | [b'\t' | b'\n' | b'\r', ..] => is_tidy = false,
                [b' ', ..] => {}
                _ => return None,
            }
            length += 1;
        }
        self.push_leaf(Kind::Text, Span::new(at, at + length));
        self.document.nodes[self.previous].is_tidy = is_tidy;
        Some(at + length)
    }
}

fn end_of_name(source: &str, start: usize) -> usize {
    let letters = source.as_bytes()[start..]
        .iter()
        .take_while(|byte| matches!(byte, b'a'..=b'z' | b'-'));
    start + letters.count()
}

/// One space and `name="value"`, where the value is ASCII that needs no check.
fn plain_attribute(source: &str, at: usize) -> Option<Attribute<'_>> {
    let bytes = source.as_bytes();
    let [b' ', b'a'..=b'z', ..] = bytes[at..] else {
        return None;
    };
    let name_end = end_of_name(source, at + 1);
    let [b'=', b'"', rest @ ..] = &bytes[name_end..] else {
        return None;
    };
    let length = rest
        .iter()
        .position(|byte| matches!(byte, b'"' | b'<' | b'&' | ..b' ' | 0x7f..))?;
    let value_start = name_end + "=\"".len();
    (rest[length] == b'"').then(|| Attribute {
        name: &source[at + 1..name_end],
        raw: &source[value_start..value_start + length],
        span: Span::new(at + 1, value_start + length + 1),
    })
}
