//! A file's current text, and the mapping of its offsets back to the original text.

use std::borrow::Cow;

use super::{Rewritten, Step};
use crate::fix::SourceMap;
use crate::syntax::encoding::{Encoding, decode_any};
use crate::syntax::{BOM, Span, SyntaxError, misplaced_bom};

pub(crate) struct WorkingText<'a> {
    pub original: Cow<'a, str>,
    pub encoding: Encoding,
    edited: Option<String>,
    /// There is one map for each pass.
    maps: Vec<SourceMap>,
}

impl<'a> WorkingText<'a> {
    pub(crate) fn new(original: Cow<'a, str>, encoding: Encoding) -> Self {
        Self {
            original,
            encoding,
            edited: None,
            maps: Vec::new(),
        }
    }

    pub(crate) fn of_any_bytes(bytes: &'a [u8]) -> Self {
        let (text, encoding) = decode_any(bytes);
        Self::new(text, encoding)
    }

    pub(crate) fn text(&self) -> &str {
        self.edited.as_deref().unwrap_or(&self.original)
    }

    pub(crate) fn passes(&self) -> usize {
        self.maps.len()
    }

    pub(crate) fn replace(&mut self, text: String, map: SourceMap) {
        self.edited = Some(text);
        self.maps.push(map);
    }

    pub(crate) fn original_offset(&self, mut offset: usize) -> usize {
        for map in self.maps.iter().rev() {
            offset = map.origin(offset);
        }
        offset
    }

    pub(crate) fn original_span(&self, span: Span) -> Span {
        let start = self.original_offset(span.start);
        if span.is_empty() {
            return Span::at(start);
        }
        let end = self.original_offset(span.end - 1) + 1;
        Span::new(start, end.max(start))
    }

    /// Refuses fixes that move a byte order mark to the top of the file. Further down, the mark is part
    /// of its line; at the top, it would not be.
    pub(crate) fn require_no_bom_moved_up(&self) -> Result<(), SyntaxError> {
        let text = self.text();
        let body =
            text.trim_start_matches(|found: char| found.is_whitespace() || BOM.contains(found));
        for (offset, _) in text[..text.len() - body.len()].match_indices(BOM) {
            let original = self.original_span(Span::new(offset, offset + BOM.len()));
            if original.start > 0 {
                return Err(misplaced_bom(original.start));
            }
        }
        Ok(())
    }

    /// `None` if the result equals `old_bytes`.
    pub(crate) fn take_result(&mut self, old_bytes: &[u8], steps: Vec<Step>) -> Option<Rewritten> {
        let text = self.edited.take()?;
        let bytes = self.encoding.encode(&text);
        (bytes != old_bytes).then_some(Rewritten { text, bytes, steps })
    }
}
