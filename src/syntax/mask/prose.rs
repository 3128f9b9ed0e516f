//! An entry's comment as running text, and where its sentences start and end.

use super::author::AuthorLine;
use crate::syntax::Span;

/// The texts of a comment's lines, joined by LF. The methods' offsets are into `text`, not into the file.
pub(crate) struct Prose {
    pub text: String,
    lines: Vec<ProseLine>,
}

struct ProseLine {
    span: Span,
    /// Whether the line is running text: not empty, not indented and not an author line.
    is_running: bool,
}

impl Prose {
    pub(crate) fn new<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut prose = Self {
            text: String::new(),
            lines: Vec::new(),
        };
        for text in texts {
            if !prose.lines.is_empty() {
                prose.text.push('\n');
            }
            let is_running = text.starts_with(|first: char| !first.is_whitespace())
                && AuthorLine::parse(text).is_none();
            prose.lines.push(ProseLine {
                span: Span::new(prose.text.len(), prose.text.len() + text.len()),
                is_running,
            });
            prose.text.push_str(text);
        }
        prose
    }

    pub(crate) fn of(comment: &[super::Line]) -> Self {
        Self::new(comment.iter().map(super::Line::text))
    }

    pub(crate) fn line_index(&self, offset: usize) -> usize {
        self.lines.partition_point(|line| line.span.end < offset)
    }

    pub(crate) fn line_at(&self, offset: usize) -> Option<Span> {
        Some(self.lines.get(self.line_index(offset))?.span)
    }

    pub(crate) fn line_spans(&self) -> impl DoubleEndedIterator<Item = Span> + ExactSizeIterator {
        self.lines.iter().map(|line| line.span)
    }

    /// Converts a span in `text` to a span in the file. `comment` must be the lines that this `Prose` was built from.
    pub(crate) fn in_file(&self, span: Span, comment: &[super::Line]) -> Span {
        Span::new(
            self.offset_in_file(span.start, comment),
            self.offset_in_file(span.end, comment),
        )
    }

    fn offset_in_file(&self, offset: usize, comment: &[super::Line]) -> usize {
        let index = self.line_index(offset);
        comment[index].text_span().start + offset - self.lines[index].span.start
    }

    /// Whether the span touches only lines of running text.
    pub(crate) fn is_running(&self, span: Span) -> bool {
        (self.line_index(span.start)..=self.line_index(span.end))
            .all(|index| self.lines.get(index).is_some_and(|line| line.is_running))
    }

    pub(crate) fn starts_line(&self, offset: usize) -> bool {
        offset == 0 || self.text[..offset].ends_with('\n')
    }

    /// Skips spaces, and at most one line break into running text.
    pub(crate) fn skip_space(&self, offset: usize) -> usize {
        let rest = self.text[offset..].trim_start_matches([' ', '\t']);
        let end = self.text.len() - rest.len();
        if rest.starts_with('\n') && self.is_running(Span::new(end, end + 1)) {
            end + 1
        } else {
            end
        }
    }

    /// Whether a sentence ends at the line break at this offset, even without a full stop.
    fn break_ends_sentence(&self, offset: usize) -> bool {
        !self.is_running(Span::new(offset, offset + 1))
            || self.text[offset + 1..].starts_with(char::is_uppercase)
    }

    pub(crate) fn starts_sentence(&self, offset: usize) -> bool {
        let before = self.text[..offset].trim_end();
        let is_after_stop = before.len() < offset && before.ends_with(['.', '!', '?']);
        before.is_empty()
            || is_after_stop
            || (self.starts_line(offset) && self.break_ends_sentence(offset - 1))
    }

    /// If a sentence ends at `offset`, returns the offset after any closing punctuation.
    pub(crate) fn sentence_end(&self, offset: usize) -> Option<usize> {
        let mut rest = self.text[offset..].chars();
        match rest.next() {
            None => Some(offset),
            Some('\n') => self.break_ends_sentence(offset).then_some(offset),
            Some('.' | '!' | '?') => rest
                .next()
                .is_none_or(char::is_whitespace)
                .then_some(offset + 1),
            Some(_) => None,
        }
    }
}
