//! Runs the engine over a workspace. The report, the diff, the write and the commit are all views
//! of the result, so they cannot disagree.

mod change;
mod chunk;

mod generated;
mod manifest;

mod planner;
mod record;
mod repo_context;
#[cfg(test)]
mod tests;
mod uncommitted;
mod workspace;

use std::path::{Path, PathBuf};

pub(crate) use change::{Change, ChangeSet, Role, Scope, Step, WorkTree};
use chunk::Chunk;

use rayon::prelude::*;
pub(crate) use repo_context::{RepoContext, Source};
pub(crate) use workspace::Workspace;

pub(crate) use crate::engine::{
    Diagnostic, FixStatus, Location, MaskEdit, Origin, PackageFile, StepOrder, UserEdit, View,
    XmlEdit,
};
use crate::repo::FactsError;
use crate::work::Progress;

/// How much of a changed file stays in memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Keep {
    Nothing,
    Contents,
    /// Also what each rule did, for commit messages.
    Steps,
    /// Also the content after each rule.
    StepContents,
}

#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) view: View,
    pub(crate) keep: Keep,
    pub(crate) with_excerpts: bool,
    pub(crate) progress: Progress,
}

#[derive(Default)]
pub(crate) struct Plan<'a> {
    /// Sorted by path.
    pub(crate) change_sets: Vec<ChangeSet<'a>>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The numbers of files that were looked at, and that change.
    pub(crate) checked: usize,
    pub(crate) changed: usize,
    /// Of those that change, the number that the lenient style would leave. They are counted only
    /// while the user has chosen no style.
    pub(crate) changed_for_taste: usize,
    /// The number of packages that have no `metadata.xml`, and get none.
    pub(crate) without_file: usize,
    /// As shown: the files that no selected rule is for.
    pub(crate) unexamined: Vec<PathBuf>,
    /// As shown: what would be ours if it were a regular file.
    pub(crate) skipped: Vec<PathBuf>,
    /// For the user, beside the findings.
    pub(crate) notes: Vec<String>,
}

impl<'a> Plan<'a> {
    /// The fixes of the selected rules.
    pub(crate) fn of_rules(workspace: &'a Workspace, request: Request) -> Result<Self, FactsError> {
        Self::make(workspace, None, request)
    }

    /// One edit to each of the workspace's files, and nothing else.
    pub(crate) fn of_edit(
        workspace: &'a Workspace,
        edit: UserEdit,
        request: Request,
    ) -> Result<Self, FactsError> {
        Self::make(workspace, Some(edit), request)
    }

    fn make(
        workspace: &'a Workspace,
        edit: Option<UserEdit>,
        request: Request,
    ) -> Result<Self, FactsError> {
        let chunks = Chunk::all_of(workspace);
        let total = chunks.iter().map(|chunk| chunk.targets.len()).sum();
        let bar = request.progress.start("Checking", total);
        let parts = chunks
            .par_iter()
            .map(|chunk| chunk.plan(edit, request, &|| bar.advance()))
            .collect::<Vec<_>>();
        let mut plan = Self {
            diagnostics: workspace.failures.clone(),
            ..Self::default()
        };
        for part in parts {
            plan.append(part?);
        }
        plan.change_sets
            .sort_by(|one, other| one.shown().as_os_str().cmp(other.shown().as_os_str()));
        plan.skipped.sort();
        plan.sort_diagnostics();
        for repo in &workspace.repos {
            plan.notes.extend(generated::notes(repo, &plan.change_sets));
        }
        Ok(plan)
    }

    fn append(&mut self, mut other: Self) {
        self.change_sets.append(&mut other.change_sets);
        self.diagnostics.append(&mut other.diagnostics);
        self.skipped.append(&mut other.skipped);
        self.checked += other.checked;
        self.changed += other.changed;
        self.without_file += other.without_file;
        self.changed_for_taste += other.changed_for_taste;
        self.unexamined.append(&mut other.unexamined);
    }

    /// Whether the run has met any file of ours.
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
