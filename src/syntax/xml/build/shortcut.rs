//! Reads the three commonest tokens without the tokenizer, which nearly halves the time of parsing:
//! plain ASCII text, a start tag without attributes, and the end tag of the open element. Anything
//! that could be malformed is left to the tokenizer.

use super::Builder;
use crate::syntax::xml::{Kind, text};
use crate::syntax::{Span, SyntaxError};

impl Builder<'_> {
    /// Takes the token at this offset if it is one of the three, and gives the offset after it.
    pub(super) fn shortcut(&mut self, at: usize) -> Result<Option<usize>, SyntaxError> {
        if self.open == 0 {
            return Ok(None);
        }
        let rest = &self.document.source.as_bytes()[at..];
        match rest {
            [b'<', b'/', tag @ ..] => Ok(self.expected_end_tag(at, tag)),
            [b'<', tag @ ..] => self.plain_start_tag(at, tag),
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

    fn plain_start_tag(&mut self, at: usize, tag: &[u8]) -> Result<Option<usize>, SyntaxError> {
        let length = tag
            .iter()
            .take_while(|byte| matches!(byte, b'a'..=b'z' | b'-'))
            .count();
        if !tag.first().is_some_and(u8::is_ascii_lowercase) || tag.get(length) != Some(&b'>') {
            return Ok(None);
        }
        let bracket = Span::new(at + 1 + length, at + 2 + length);
        self.start_element(Span::new(at, bracket.start))?;
        self.end_start_tag(bracket)?;
        Ok(Some(bracket.end))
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
        let mut previous = 0;
        for (length, &byte) in bytes.iter().enumerate().skip(leading_space) {
            match byte {
                b'<' => {
                    self.push_leaf(Kind::Text, Span::new(at, at + length));
                    self.document.nodes[self.previous].is_tidy = is_tidy && previous != b' ';
                    return Some(at + length);
                }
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
}
