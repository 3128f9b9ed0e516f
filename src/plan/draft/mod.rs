//! The draft on which an edit of many files works. It is a whole repository in memory, and the
//! facts are read through it. So after a package is renamed in the draft, its old name is gone.

mod editing;
mod files;
mod journal;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Context, Result};

use self::files::DraftFiles;
use self::journal::Journal;
use super::change_set::{ChangeSet, Series};
use super::repo_context::{RepoContext, Source};
use super::request::{Keep, Request};
use super::result::Plan;
use super::subject::Subject;
use super::uncommitted;
use super::workspace::Workspace;
use crate::engine::{Diagnostic, Origin};
use crate::facts::{Facts, FactsError};
use crate::fix::Severity;
use crate::git::blob::Blob;
use crate::text::Message;

/// Every path starts at the repository's root.
pub(crate) struct Draft<'a> {
    pub(crate) repo: &'a RepoContext,
    request: Request,
    files: DraftFiles<'a>,
    /// The facts of the draft as it stands. They are read again after each change.
    facts: OnceLock<Facts>,
    /// All that the edit has done, and the part of it that is in no change set yet.
    whole: Journal,
    open_set: Journal,
    sets: Vec<ChangeSet>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) notes: Vec<String>,
    /// A changed file that is written before the others, because lines move into it.
    pub(crate) written_first: Option<PathBuf>,
    /// See [`Series::written_last`].
    pub(crate) written_last: Option<PathBuf>,
}

impl<'a> Draft<'a> {
    pub(crate) fn of(repo: &'a RepoContext, request: Request) -> Self {
        Self {
            repo,
            request,
            files: DraftFiles::of(repo),
            facts: OnceLock::new(),
            whole: Journal::default(),
            open_set: Journal::default(),
            sets: Vec::new(),
            diagnostics: Vec::new(),
            notes: Vec::new(),
            written_first: None,
            written_last: None,
        }
    }

    pub(crate) fn facts(&self) -> Result<&Facts, FactsError> {
        if let Some(facts) = self.facts.get() {
            return Ok(facts);
        }
        let facts = Facts::load(
            &self.files.store(),
            &self.repo.tree,
            self.repo.settings.sources.clone(),
        )?;
        Ok(self.facts.get_or_init(|| facts))
    }

    /// The file or symbolic link at a path, if there is one.
    pub(crate) fn read(&self, path: &Path) -> Result<Option<Blob>> {
        self.files.read(path)
    }

    /// Every file and symbolic link below a directory, sorted.
    pub(crate) fn files_below(&self, directory: &Path) -> Result<Vec<PathBuf>> {
        self.files.below(directory)
    }

    /// The text of a regular file, for looking at it. It is empty if there is none.
    pub(crate) fn text(&self, path: &Path) -> Result<String> {
        let file = self.read(path)?.filter(|file| !file.is_link());
        Ok(file.map_or(String::new(), |file| {
            String::from_utf8_lossy(&file.content).into()
        }))
    }

    /// Reports something on a line of a file.
    pub(crate) fn warn(
        &mut self,
        command: &'static str,
        path: &Path,
        line: usize,
        message: Message,
    ) {
        let error =
            Diagnostic::error(&self.repo.shown(path), Origin::Edit(command), message).at(line, 1);
        self.diagnostics.push(Diagnostic {
            severity: Severity::Warning,
            ..error
        });
    }

    /// Creates or replaces a file.
    pub(crate) fn write(&mut self, path: &Path, file: Blob) -> Result<()> {
        self.set(path, Some(file))
    }

    pub(crate) fn delete(&mut self, path: &Path) -> Result<()> {
        self.set(path, None)
    }

    /// Undoes all changes at a path.
    pub(crate) fn restore(&mut self, path: &Path) -> Result<()> {
        self.set(path, self.files.original(path)?)
    }

    /// Moves a file, and replaces any file at the new path.
    pub(crate) fn rename(&mut self, from: &Path, to: &Path) -> Result<()> {
        let file = self
            .read(from)?
            .with_context(|| format!("{} does not exist", self.repo.shown(from).display()))?;
        if from == to {
            return Ok(());
        }
        let replaced = self.files.read_to_replace(to)?;
        self.whole.record_rename(from, to, &file, replaced.as_ref());
        self.open_set
            .record_rename(from, to, &file, replaced.as_ref());
        self.put(from, None);
        self.put(to, Some(file));
        Ok(())
    }

    /// Whether the change sets are needed, which they are only for a commit.
    pub(crate) fn keeps_sets(&self) -> bool {
        matches!(self.request.keep, Keep::Sets | Keep::SetsByRule)
    }

    /// Puts the changes since the last call into a change set, which gets a commit of its own.
    pub(crate) fn close_set(&mut self, subject: Subject, summary: &str, bugs: &[usize]) {
        let changes = std::mem::take(&mut self.open_set).changes();
        if self.keeps_sets() && !changes.is_empty() {
            self.sets.push(ChangeSet {
                subject,
                summary: Some(summary.into()),
                bugs: bugs.into(),
                step: None,
                changes,
            });
        }
    }

    /// The last change set must be closed.
    pub(crate) fn into_plan(self, workspace: &Workspace) -> Result<Plan<'a>> {
        let mut changes = self.whole.changes();
        changes.sort_by_key(|change| Some(change.path()) != self.written_first.as_deref());
        if self.repo.source == Source::Commit {
            for change in &mut changes {
                change.work_tree = uncommitted::compare_with_work_tree(self.repo, change)
                    .with_context(|| {
                        format!("cannot read {}", self.repo.shown(change.path()).display())
                    })?;
            }
        }
        let mut plan = Plan {
            checked: changes.len(),
            changed: changes.len(),
            diagnostics: self.diagnostics,
            notes: self.notes,
            ..Plan::default()
        };
        if !changes.is_empty() {
            plan.series.push(Series {
                repo: self.repo,
                changes,
                written_last: self.written_last,
                sets: self.sets,
            });
        }
        Ok(plan.finished(workspace))
    }

    fn set(&mut self, path: &Path, new: Option<Blob>) -> Result<()> {
        let present = self.files.read_to_replace(path)?;
        self.whole.record(path, present.as_ref(), new.clone());
        self.open_set.record(path, present.as_ref(), new.clone());
        self.put(path, new);
        Ok(())
    }

    fn put(&mut self, path: &Path, file: Option<Blob>) {
        // The facts share the store, which would have to be copied if they stayed.
        self.facts.take();
        self.files.put(path, file);
    }
}
