//! Byte-range edits: splicing them in, and tracing a position back through them.

use std::collections::BTreeSet;

use crate::syntax::Span;

#[derive(Debug, Clone)]
enum Content {
    New(String),
    /// A piece of the source, so that what moves is neither retyped nor loses its position.
    Copy(Span),
}

#[derive(Debug, Clone)]
pub struct Edit {
    pub span: Span,
    content: Content,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self {
            span,
            content: Content::New(text.into()),
        }
    }

    pub fn insert(at: usize, text: impl Into<String>) -> Self {
        Self::replace(Span::at(at), text)
    }

    pub fn delete(span: Span) -> Self {
        Self::replace(span, "")
    }

    pub fn copy(from: Span, onto: Span) -> Self {
        Self {
            span: onto,
            content: Content::Copy(from),
        }
    }

    /// Replaces the span, unless it reads so already.
    pub fn unless_equal(source: &str, span: Span, text: &str) -> Option<Self> {
        (span.of(source) != text).then(|| Self::replace(span, text))
    }
}

/// Edits that do not overlap. Insertions at one place keep the order in which they were added.
#[derive(Default)]
pub struct EditSet {
    edits: Vec<Edit>,
    taken: BTreeSet<Span>,
}

impl EditSet {
    /// Takes all of the edits, or none if one overlaps an edit of another fix.
    pub fn add(&mut self, edits: &mut Vec<Edit>) -> bool {
        // Taken spans do not overlap, so only the last that starts before this one's end can reach into it.
        let overlaps = |edit: &Edit| {
            self.taken
                .range(..Span::at(edit.span.end))
                .next_back()
                .is_some_and(|taken| taken.end > edit.span.start)
        };
        if edits.iter().any(overlaps) {
            return false;
        }
        self.taken.extend(edits.iter().map(|edit| edit.span));
        self.edits.append(edits);
        true
    }

    /// The new text. Nothing if the edits of one fix overlap or miss the source, which is a fault in its rule.
    pub fn apply(mut self, source: &str) -> Option<(String, Trail)> {
        self.edits.sort_by_key(|edit| edit.span);
        let mut text = String::with_capacity(source.len() + source.len() / 4);
        let mut pieces = Vec::with_capacity(2 * self.edits.len() + 1);
        let mut push = |piece: &str, origin, is_copy| {
            if !piece.is_empty() {
                pieces.push(Piece {
                    start: text.len(),
                    origin,
                    is_copy,
                });
                text.push_str(piece);
            }
        };
        let mut done = 0;
        for edit in &self.edits {
            push(source.get(done..edit.span.start)?, done, true);
            match &edit.content {
                Content::New(new) => push(new, edit.span.start, false),
                Content::Copy(from) => push(source.get(from.start..from.end)?, from.start, true),
            }
            done = edit.span.end;
        }
        push(source.get(done..)?, done, true);
        Some((text, Trail(pieces)))
    }
}

struct Piece {
    start: usize,
    origin: usize,
    is_copy: bool,
}

/// Where each part of an edited text came from.
pub struct Trail(Vec<Piece>);

impl Trail {
    /// The offset before the edits. New text has the place of its edit.
    pub fn origin(&self, offset: usize) -> usize {
        match self.0[..self.0.partition_point(|piece| piece.start <= offset)].last() {
            Some(piece) if piece.is_copy => piece.origin + offset - piece.start,
            Some(piece) => piece.origin,
            None => 0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fix_that_overlaps_is_left_out_whole() {
        let mut set = EditSet::default();
        assert!(set.add(&mut vec![
            Edit::replace(Span::new(1, 3), "X"),
            Edit::insert(4, "1")
        ]));
        assert!(!set.add(&mut vec![Edit::insert(0, "!"), Edit::insert(2, "!")]));
        assert!(!set.add(&mut vec![Edit::delete(Span::new(3, 5))]));
        assert!(set.add(&mut vec![
            Edit::insert(4, "2"),
            Edit::insert(1, "<"),
            Edit::insert(3, ">")
        ]));
        assert_eq!(set.apply("abcde").unwrap().0, "a<X>d12e");
    }

    #[test]
    fn moved_text_keeps_its_origin() {
        let mut set = EditSet::default();
        set.add(&mut vec![
            Edit::delete(Span::new(0, 2)),
            Edit::insert(4, "--"),
            Edit::copy(Span::new(0, 2), Span::at(4)),
        ]);
        let (text, trail) = set.apply("abcd").unwrap();
        assert_eq!(text, "cd--ab");
        assert_eq!(
            [0, 1, 2, 3, 4, 5].map(|offset| trail.origin(offset)),
            [2, 3, 4, 4, 0, 1]
        );
    }
}
