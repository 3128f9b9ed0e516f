//! The plan itself: all that a run would change, report and count.

use std::path::{Path, PathBuf};

use super::change::Change;
use super::change_set::Series;
use super::generated;
use super::workspace::Workspace;
use crate::engine::{Diagnostic, Origin};

/// The paths in a plan are as users see them, except those in its series.
#[derive(Default)]
pub(crate) struct Plan<'a> {
    /// Sorted by path.
    pub(crate) series: Vec<Series<'a>>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The number of files that were looked at.
    pub(crate) checked: usize,
    /// The number of files that change, not counting Manifests.
    pub(crate) changed: usize,
    /// The number of files that change only in their layout, while the user has chosen no style.
    pub(crate) changed_in_layout: usize,
    /// The number of packages that have no `metadata.xml`, and get none.
    pub(crate) without_file: usize,
    /// The files that no selected rule is for.
    pub(crate) unexamined: Vec<PathBuf>,
    /// The paths that would be looked at if they were regular files.
    pub(crate) skipped: Vec<PathBuf>,
    /// What the user is told beside the findings.
    pub(crate) notes: Vec<String>,
}

impl Plan<'_> {
    pub(super) fn joined_with(mut self, mut other: Self) -> Self {
        self.series.append(&mut other.series);
        self.diagnostics.append(&mut other.diagnostics);
        self.checked += other.checked;
        self.changed += other.changed;
        self.changed_in_layout += other.changed_in_layout;
        self.without_file += other.without_file;
        self.unexamined.append(&mut other.unexamined);
        self.skipped.append(&mut other.skipped);
        self.notes.append(&mut other.notes);
        self
    }

    /// Sorts the plan, and adds what concerns the workspace as a whole.
    pub(super) fn finished(mut self, workspace: &Workspace) -> Self {
        self.diagnostics.extend(workspace.failures.iter().cloned());
        self.sort_diagnostics();
        self.series
            .sort_by_cached_key(|series| series.repo.shown(series.path()).into_os_string());
        self.skipped.sort();
        for repo in &workspace.repos {
            self.notes.extend(generated::notes(repo, &self.series));
        }
        self
    }

    pub(crate) fn changes(&self) -> impl Iterator<Item = &Change> {
        self.series.iter().flat_map(|series| &series.changes)
    }

    /// Whether the run has met any file that glepfix is for.
    pub(crate) fn has_met_files(&self) -> bool {
        self.checked > 0 || !self.unexamined.is_empty() || !self.diagnostics.is_empty()
    }

    /// Reports a file that cannot be read or written.
    pub(crate) fn fail(&mut self, shown: &Path, message: String) {
        self.diagnostics
            .push(Diagnostic::error(shown, Origin::Io, message));
    }

    pub(crate) fn sort_diagnostics(&mut self) {
        self.diagnostics.sort_by(Diagnostic::compare);
    }
}
