//! The findings, notes and counts of a run: everything but the changes.

use std::path::{Path, PathBuf};

use crate::engine::{Diagnostic, Origin};

/// The paths are as users see them.
#[derive(Default)]
pub(crate) struct Report {
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// Messages for the user that are not findings.
    pub(crate) notes: Vec<String>,
    /// The number of files that were looked at.
    pub(crate) checked: usize,
    /// The number of packages that have no `metadata.xml`, and get none.
    pub(crate) without_file: usize,
    /// The files to which no selected rule applies.
    pub(crate) unexamined: Vec<PathBuf>,
    /// The `metadata.xml` files that are templates for new packages.
    pub(crate) templates: Vec<PathBuf>,
    /// The paths that would be looked at if they were regular files.
    pub(crate) skipped: Vec<PathBuf>,
}

impl Report {
    pub(crate) fn append(&mut self, mut other: Self) {
        self.diagnostics.append(&mut other.diagnostics);
        self.notes.append(&mut other.notes);
        self.checked += other.checked;
        self.without_file += other.without_file;
        self.unexamined.append(&mut other.unexamined);
        self.templates.append(&mut other.templates);
        self.skipped.append(&mut other.skipped);
    }

    /// Whether the run found any file that glepfix handles.
    pub(crate) fn has_met_files(&self) -> bool {
        self.checked > 0
            || !self.unexamined.is_empty()
            || !self.templates.is_empty()
            || !self.diagnostics.is_empty()
    }

    /// Reports a file that cannot be read or written.
    pub(crate) fn fail(&mut self, shown: &Path, message: String) {
        self.diagnostics
            .push(Diagnostic::error(shown, Origin::Io, message));
    }

    pub(crate) fn sort(&mut self) {
        self.diagnostics.sort_by(Diagnostic::compare);
        self.skipped.sort();
    }
}
