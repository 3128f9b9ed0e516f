//! The changes to an ebuild's text, as fixes that the engine can guard.

use crate::fix::mask::LineChange;
use crate::fix::{Edit, EditSet, Fix, FixKind, Rank};
use crate::syntax::newline_of;

pub(super) static KEEP_MEANING: FixKind = FixKind::new("keep what the ebuild does", Rank::Content);

#[derive(Clone)]
pub(crate) struct Rewriting {
    /// The text after all passes.
    pub(crate) text: String,
    /// The fixes of each pass apply to the text that the earlier passes produce.
    pub(crate) passes: Vec<Vec<Fix>>,
}

impl Rewriting {
    pub(super) fn of(text: &str) -> Self {
        Self {
            text: text.into(),
            passes: Vec::new(),
        }
    }

    /// The fixes must not overlap.
    pub(super) fn then(mut self, fixes: Vec<Fix>) -> Self {
        let mut edits = EditSet::default();
        for fix in &fixes {
            edits.add(fix.edits.clone());
        }
        if let Some(edited) = edits.apply(&self.text).filter(|_| !fixes.is_empty()) {
            self.text = edited.text;
            self.passes.push(fixes);
        }
        self
    }

    /// Inserts `line` at offset `at`, which is the start of a line or the end of the text.
    pub(super) fn with_line(self, at: usize, line: &str) -> Self {
        let newline = newline_of(&self.text).unwrap_or("\n");
        let is_line_open = at > 0 && !self.text[..at].ends_with('\n');
        let inserted = if is_line_open {
            [newline, line]
        } else {
            [line, newline]
        };
        let change = LineChange::Insert {
            at,
            text: line.trim().into(),
        };
        self.then(vec![
            Fix::safe_edits(&KEEP_MEANING, [Edit::insert(at, inserted.concat())])
                .declaring(vec![change]),
        ])
    }
}
