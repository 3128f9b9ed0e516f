//! Byte-range edits: splicing them in, and tracing a position back through them.

use std::collections::BTreeSet;

use crate::syntax::Span;

#[derive(Debug, Clone)]
enum Replacement {
    New(String),
    /// A piece of the source. Text that moves keeps its bytes, and can be traced to its origin.
    Copy(Span),
}

#[derive(Debug, Clone)]
pub(crate) struct Edit {
    pub(crate) span: Span,
    replacement: Replacement,
    /// The pieces of the source whose words may be missing from the result.
    discarded: Vec<Span>,
}

impl Edit {
    pub(crate) fn replace(span: Span, text: impl Into<String>) -> Self {
        Self {
            span,
            replacement: Replacement::New(text.into()),
            discarded: Vec::new(),
        }
    }

    pub(crate) fn insert(at: usize, text: impl Into<String>) -> Self {
        Self::replace(Span::at(at), text)
    }

    pub(crate) fn delete(span: Span) -> Self {
        Self::replace(span, "")
    }

    pub(crate) fn copy(from: Span, onto: Span) -> Self {
        Self {
            span: onto,
            replacement: Replacement::Copy(from),
            discarded: Vec::new(),
        }
    }

    /// Replaces a value, whose words may then be missing from the result.
    pub(crate) fn overwrite(span: Span, text: impl Into<String>) -> Self {
        Self {
            discarded: vec![span],
            ..Self::replace(span, text)
        }
    }

    /// Declares that the words in `spans` may be missing once `edits` are applied.
    pub(crate) fn discarding(
        mut edits: Vec<Self>,
        spans: impl IntoIterator<Item = Span>,
    ) -> Vec<Self> {
        if let Some(first) = edits.first_mut() {
            first.discarded.extend(spans);
        }
        edits
    }

    /// Replaces the span with `text`; `None` if the span already has that text.
    pub(crate) fn unless_equal(source: &str, span: Span, text: &str) -> Option<Self> {
        (span.of(source) != text).then(|| Self::replace(span, text))
    }
}

/// Edits that do not overlap. Insertions at the same offset keep the order in which they were added.
#[derive(Default)]
pub(crate) struct EditSet {
    edits: Vec<Edit>,
    taken: BTreeSet<Span>,
}

impl EditSet {
    /// Adds all of `edits` and returns true, or adds none if any of them overlaps an edit of another fix.
    pub(crate) fn add(&mut self, edits: Vec<Edit>) -> bool {
        if edits.iter().any(|edit| self.overlaps(edit.span)) {
            return false;
        }
        self.taken.extend(edits.iter().map(|edit| edit.span));
        self.edits.extend(edits);
        true
    }

    pub(crate) fn discarded(&self) -> impl Iterator<Item = Span> {
        self.edits
            .iter()
            .flat_map(|edit| edit.discarded.iter().copied())
    }

    fn overlaps(&self, span: Span) -> bool {
        // The spans in `taken` are disjoint, so only the last one that starts before `span.end` can overlap.
        let nearest = self.taken.range(..Span::at(span.end)).next_back();
        nearest.is_some_and(|taken| taken.end > span.start)
    }

    /// `None` if the edits of one fix overlap or lie outside the source, which is a bug in that fix's rule.
    pub(crate) fn apply(mut self, source: &str) -> Option<Edited> {
        self.edits.sort_by_key(|edit| edit.span);
        let mut edited = Edited {
            text: String::with_capacity(source.len() + source.len() / 4),
            map: SourceMap(Vec::with_capacity(2 * self.edits.len() + 1)),
        };
        let mut done = 0;
        for edit in &self.edits {
            edited.push(
                source.get(done..edit.span.start)?,
                PieceSource::Copied(done),
            );
            match &edit.replacement {
                Replacement::New(text) => edited.push(text, PieceSource::Inserted(edit.span.start)),
                Replacement::Copy(from) => {
                    edited.push(
                        source.get(from.start..from.end)?,
                        PieceSource::Copied(from.start),
                    );
                }
            }
            done = edit.span.end;
        }
        edited.push(source.get(done..)?, PieceSource::Copied(done));
        Some(edited)
    }
}

pub(crate) struct Edited {
    pub(crate) text: String,
    pub(crate) map: SourceMap,
}

impl Edited {
    fn push(&mut self, text: &str, origin: PieceSource) {
        if !text.is_empty() {
            self.map.0.push(MappedPiece {
                start: self.text.len(),
                origin,
            });
            self.text.push_str(text);
        }
    }
}

struct MappedPiece {
    start: usize,
    origin: PieceSource,
}

/// An offset in the text before the edits.
#[derive(Clone, Copy)]
enum PieceSource {
    Copied(usize),
    Inserted(usize),
}

/// Where each part of an edited text came from.
pub(crate) struct SourceMap(Vec<MappedPiece>);

impl SourceMap {
    /// Maps an offset in the edited text to the offset before the edits. New text maps to the start of its edit.
    pub(crate) fn origin(&self, offset: usize) -> usize {
        let count = self.0.partition_point(|piece| piece.start <= offset);
        let Some(piece) = self.0[..count].last() else {
            return 0;
        };
        match piece.origin {
            PieceSource::Copied(start) => start + offset - piece.start,
            PieceSource::Inserted(at) => at,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fix_that_overlaps_is_left_out_whole() {
        let mut set = EditSet::default();
        assert!(set.add(vec![
            Edit::replace(Span::new(1, 3), "X"),
            Edit::insert(4, "1")
        ]));
        assert!(!set.add(vec![Edit::insert(0, "!"), Edit::insert(2, "!")]));
        assert!(!set.add(vec![Edit::delete(Span::new(3, 5))]));
        assert!(set.add(vec![
            Edit::insert(4, "2"),
            Edit::insert(1, "<"),
            Edit::insert(3, ">")
        ]));
        assert_eq!(set.apply("abcde").unwrap().text, "a<X>d12e");
    }

    #[test]
    fn moved_text_keeps_its_origin() {
        let mut set = EditSet::default();
        set.add(vec![
            Edit::delete(Span::new(0, 2)),
            Edit::insert(4, "--"),
            Edit::copy(Span::new(0, 2), Span::at(4)),
        ]);
        let Edited { text, map } = set.apply("abcd").unwrap();
        assert_eq!(text, "cd--ab");
        assert_eq!(
            [0, 1, 2, 3, 4, 5].map(|offset| map.origin(offset)),
            [2, 3, 4, 4, 0, 1]
        );
    }
}
