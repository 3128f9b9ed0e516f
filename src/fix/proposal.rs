//! A fix, as a rule proposes it.

use super::mask::LineChange;
use super::{Edit, FixKind, FixNote};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Safety {
    Safe,
    /// The fix guesses, or discards information.
    Unsafe,
}

impl Safety {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Safe => "safe",
            Self::Unsafe => "unsafe",
        }
    }
}

/// Edits that are applied together or not at all.
#[derive(Debug, Clone)]
pub(crate) struct Fix {
    pub safety: Safety,
    pub notes: Vec<FixNote>,
    pub edits: Vec<Edit>,
    /// Whether the file is saved as UTF-8 once this fix is applied.
    pub converts_to_utf8: bool,
    /// The lines that the fix changes in a mask or a sister file. Must be empty for a rule's safe fix.
    pub line_changes: Vec<LineChange>,
    /// The name that the fix changes in an ebuild, an eclass or a set, or the expansion, such as
    /// `${PN}`, that it spells out.
    pub renaming: Option<Renaming>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Renaming {
    pub old: String,
    pub new: String,
}

impl Fix {
    pub(crate) fn new(
        safety: Safety,
        kind: &'static FixKind,
        edits: impl IntoIterator<Item = Edit>,
    ) -> Self {
        Self::with_notes(safety, vec![FixNote { kind, detail: None }], edits)
    }

    /// Makes a fix that does several things, usually for several findings.
    pub(crate) fn with_notes(
        safety: Safety,
        notes: Vec<FixNote>,
        edits: impl IntoIterator<Item = Edit>,
    ) -> Self {
        Self {
            safety,
            notes,
            edits: edits.into_iter().collect(),
            converts_to_utf8: false,
            line_changes: Vec::new(),
            renaming: None,
        }
    }

    pub(crate) fn safe_edits(
        kind: &'static FixKind,
        edits: impl IntoIterator<Item = Edit>,
    ) -> Self {
        Self::new(Safety::Safe, kind, edits)
    }

    pub(crate) fn unsafe_edits(
        kind: &'static FixKind,
        edits: impl IntoIterator<Item = Edit>,
    ) -> Self {
        Self::new(Safety::Unsafe, kind, edits)
    }

    pub(crate) fn detail(mut self, detail: impl Into<String>) -> Self {
        if let Some(note) = self.notes.last_mut() {
            note.detail = Some(detail.into());
        }
        self
    }

    /// What the fix does, in the imperative.
    pub(crate) fn effect(&self) -> Option<&str> {
        self.notes.first().map(FixNote::text)
    }

    pub(crate) fn declaring(self, line_changes: Vec<LineChange>) -> Self {
        Self {
            line_changes,
            ..self
        }
    }

    pub(crate) fn renaming(self, old: &str, new: &str) -> Self {
        Self {
            renaming: Some(Renaming {
                old: old.into(),
                new: new.into(),
            }),
            ..self
        }
    }

    pub(crate) fn converting_to_utf8(self) -> Self {
        Self {
            converts_to_utf8: true,
            ..self
        }
    }
}
