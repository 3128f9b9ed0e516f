//! The place of a finding as users see it: a path, a line and a column.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::messages::printable;
use crate::syntax::Span;
use crate::syntax::position::Locator;

/// A longer line is not shown.
const MAX_EXCERPT_LENGTH: usize = 500;

/// The source line of a finding, and the part of it that the finding is about.
#[derive(Debug, Clone)]
pub(crate) struct Excerpt {
    pub(crate) line: String,
    pub(crate) marked: Range<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Location {
    /// The path as it is shown.
    pub(crate) path: Arc<Path>,
    pub(crate) line: usize,
    pub(crate) column: usize,
    /// The end is the position after the last character.
    pub(crate) end_line: usize,
    pub(crate) end_column: usize,
    pub(crate) excerpt: Option<Excerpt>,
}

impl Location {
    pub(crate) fn point(path: &Path, line: usize, column: usize) -> Self {
        Self {
            path: path.into(),
            line,
            column,
            end_line: line,
            end_column: column,
            excerpt: None,
        }
    }
}

/// Converts spans in one text to locations. Fastest if the spans come in ascending order.
pub(super) struct Locations<'a> {
    path: Arc<Path>,
    text: &'a str,
    locator: Locator<'a>,
    with_excerpts: bool,
}

impl<'a> Locations<'a> {
    pub(super) fn new(path: &Path, text: &'a str, with_excerpts: bool) -> Self {
        Self {
            path: path.into(),
            text,
            locator: Locator::new(text),
            with_excerpts,
        }
    }

    pub(super) fn of(&mut self, span: Span) -> Location {
        let start = self.locator.locate(span.start);
        let end = self.locator.clone().locate(span.end);
        Location {
            path: Arc::clone(&self.path),
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
            excerpt: if self.with_excerpts {
                excerpt(self.text, start.line_start, span)
            } else {
                None
            },
        }
    }
}

fn excerpt(text: &str, line_start: usize, span: Span) -> Option<Excerpt> {
    let rest = text.get(line_start..)?;
    let length = rest
        .bytes()
        .take(MAX_EXCERPT_LENGTH)
        .take_while(|byte| !matches!(byte, b'\n' | b'\r'))
        .count();
    if text.is_empty() || length == MAX_EXCERPT_LENGTH {
        return None;
    }
    let mut line = String::with_capacity(length);
    let mut marked = 0..0;
    for (offset, character) in rest[..length].char_indices() {
        let is_printable = character == '\t' || !printable::is_unprintable(character);
        line.push(if is_printable {
            character
        } else {
            char::REPLACEMENT_CHARACTER
        });
        if line_start + offset < span.start {
            marked.start = line.len();
        }
        if line_start + offset < span.end {
            marked.end = line.len();
        }
    }
    Some(Excerpt { line, marked })
}
