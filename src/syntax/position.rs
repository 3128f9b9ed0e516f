//! Byte ranges, and the lines and columns that people read.

use std::ops::Range;

/// A range of bytes in a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub(crate) const fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    pub(crate) const fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    pub(crate) const fn len(self) -> usize {
        self.end - self.start
    }

    pub(crate) const fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub(crate) const fn contains(self, offset: usize) -> bool {
        self.start <= offset && offset < self.end
    }

    pub(crate) fn of(self, text: &str) -> &str {
        &text[self.start..self.end]
    }

    /// The part that is left when `is_space` characters are taken off both ends.
    pub(crate) fn trim(self, text: &str, is_space: impl Fn(char) -> bool + Copy) -> Self {
        let rest = self.of(text).trim_start_matches(is_space);
        let start = self.end - rest.len();
        Self::new(start, start + rest.trim_end_matches(is_space).len())
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

/// A place in a text. Lines and columns count from 1, columns in characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Position {
    pub line: usize,
    pub column: usize,
    pub line_start: usize,
}

/// Turns offsets into positions. Ascending offsets together cost only one pass over the text.
#[derive(Clone)]
pub(crate) struct Locator<'a> {
    text: &'a str,
    offset: usize,
    position: Position,
}

impl<'a> Locator<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let offset = super::after_bom(text);
        Self {
            text,
            offset,
            position: Position {
                line: 1,
                column: 1,
                line_start: offset,
            },
        }
    }

    pub(crate) fn locate(&mut self, offset: usize) -> Position {
        if offset < self.offset {
            *self = Self::new(self.text);
        }
        let bytes = self.text.as_bytes();
        for at in self.offset..offset.min(bytes.len()) {
            match bytes[at] {
                b'\r' if bytes.get(at + 1) == Some(&b'\n') => {}
                b'\n' | b'\r' => {
                    self.position = Position {
                        line: self.position.line + 1,
                        column: 1,
                        line_start: at + 1,
                    };
                }
                _ => self.position.column += usize::from(self.text.is_char_boundary(at)),
            }
        }
        self.offset = self.offset.max(offset);
        self.position
    }
}

pub(crate) fn line_of(text: &str, offset: usize) -> usize {
    Locator::new(text).locate(offset).line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_and_every_line_end_counts_once() {
        let text = "\u{feff}äb\r\nc\rd\ne";
        let mut locator = Locator::new(text);
        let mut place = |letter| {
            let position = locator.locate(text.find(letter).unwrap());
            (position.line, position.column)
        };
        assert_eq!(
            ['b', 'c', 'd', 'e', 'ä'].map(&mut place),
            [(1, 2), (2, 1), (3, 1), (4, 1), (1, 1)]
        );
    }
}
