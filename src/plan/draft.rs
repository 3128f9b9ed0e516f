//! The draft on which an edit of many files works. It is a whole repository in memory, and the
//! facts are read through it. So after a package is renamed in the draft, its old name is gone.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::sync::OnceLock;

use anyhow::{Context, Result, anyhow, bail};
use rayon::prelude::*;

use super::change::{Change, Reason};
use super::change_set::{ChangeSet, Series};
use super::journal::Journal;
use super::repo_context::{RepoContext, Source};
use super::request::Request;
use super::result::Plan;
use super::scope::Scope;
use super::workspace::Workspace;
use super::{manifest, uncommitted};
use crate::engine::Origin;
use crate::engine::{self, Diagnostic, Job, UserEdit};
use crate::fix::Severity;
use crate::repo::blob::Blob;
use crate::repo::store::{EntryKind, Overlay, Store};
use crate::repo::target::Target;
use crate::repo::target::is_temporary;
use crate::repo::{Facts, FactsError};
use crate::text::Message;

/// Every path starts at the repository's root.
pub(crate) struct Draft<'a> {
    pub(crate) repo: &'a RepoContext,
    request: Request,
    store: Arc<Overlay>,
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

/// What the engine has made of one file.
#[derive(Default)]
struct Edited {
    change: Option<Change>,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Draft<'a> {
    pub(crate) fn of(repo: &'a RepoContext, request: Request) -> Self {
        Self {
            repo,
            request,
            store: Arc::new(Overlay::over(Arc::clone(&repo.store))),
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
        let store: Arc<dyn Store> = self.store.clone();
        let facts = Facts::load(&store, &self.repo.tree, self.repo.settings.sources.clone())?;
        Ok(self.facts.get_or_init(|| facts))
    }

    /// The file or symbolic link at a path, if there is one.
    pub(crate) fn read(&self, path: &Path) -> Result<Option<Blob>> {
        let real_path = self.real_path(path)?;
        self.store
            .blob(&real_path)
            .with_context(|| format!("cannot read {}", self.repo.shown(path).display()))
    }

    /// Every file and symbolic link below a directory, sorted.
    pub(crate) fn files_below(&self, directory: &Path) -> Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        let mut unlisted = vec![directory.to_owned()];
        while let Some(directory) = unlisted.pop() {
            self.require_no_file_at(&directory)?;
            let entries = self
                .store
                .list(&self.real_path(&directory)?)
                .with_context(|| {
                    format!("cannot list {}", self.repo.shown(&directory).display())
                })?;
            for entry in entries {
                let path = directory.join(entry.name);
                match entry.kind {
                    EntryKind::Directory => unlisted.push(path),
                    EntryKind::Other if is_temporary(path.file_name().unwrap_or_default()) => {}
                    EntryKind::Other => files.push(path),
                }
            }
        }
        files.sort();
        Ok(files)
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

    /// Moves a file, and replaces any file at the new path.
    pub(crate) fn rename(&mut self, from: &Path, to: &Path) -> Result<()> {
        let file = self
            .read(from)?
            .with_context(|| format!("{} does not exist", self.repo.shown(from).display()))?;
        if from == to {
            return Ok(());
        }
        let replaced = self.read_to_replace(to)?;
        self.whole.record_rename(from, to, &file, replaced.as_ref());
        self.open_set
            .record_rename(from, to, &file, replaced.as_ref());
        self.put(from, None);
        self.put(to, Some(file));
        Ok(())
    }

    /// Makes an edit to one file through the engine, so that its guards hold, and keeps the file's
    /// Manifest right. A file that the engine cannot edit gets a diagnostic.
    pub(crate) fn edit(&mut self, target: &Target, edit: UserEdit) -> Result<()> {
        self.edit_each(&[(target, edit)])
    }

    /// The same for many different files at once. Each edit sees the draft as it was before them all.
    pub(crate) fn edit_each(&mut self, edits: &[(&Target, UserEdit)]) -> Result<()> {
        let results: Vec<Result<Edited>> = edits
            .par_iter()
            .map(|&(target, edit)| self.edited(target, edit))
            .collect();
        for ((target, _), result) in edits.iter().zip(results) {
            let Edited {
                change,
                mut diagnostics,
            } = result?;
            if let Some(change) = change
                && let Some(after) = change.after()
            {
                self.update_manifest(target, &change, after)?;
                self.write(&target.path, after.clone())?;
            }
            self.diagnostics.append(&mut diagnostics);
        }
        Ok(())
    }

    fn edited(&self, target: &Target, edit: UserEdit) -> Result<Edited> {
        let Some(before) = self.read(&target.path)?.filter(|file| !file.is_link()) else {
            return Ok(Edited::default());
        };
        let job = Job {
            facts: self.facts()?,
            edit: Some(edit),
            ..self.repo.job(target)
        };
        let outcome = engine::run(&before.content, job)?;
        let change = outcome.rewritten.as_ref().map(|rewritten| {
            let after = before.with_content(&rewritten.bytes[..]);
            Change::in_place(&target.path, Some(before.clone()), after, Reason::Draft)
        });
        let Request {
            view,
            with_excerpts,
            ..
        } = self.request;
        let diagnostics = outcome.report(&self.repo.shown(&target.path), view, with_excerpts);
        Ok(Edited {
            change,
            diagnostics,
        })
    }

    fn update_manifest(&mut self, target: &Target, change: &Change, after: &Blob) -> Result<()> {
        let refusal = |obstacle: Box<Diagnostic>| {
            anyhow!("{}: {}", obstacle.at.path.display(), obstacle.message)
        };
        let Some(manifest) =
            manifest::read(self.repo, &*self.store, target, change).map_err(refusal)?
        else {
            return Ok(());
        };
        let updated =
            manifest::update(self.repo, &target.path, manifest, &after.content).map_err(refusal)?;
        self.set(updated.path(), updated.after().cloned())
    }

    /// Puts the changes since the last call into a change set, which gets a commit of its own.
    pub(crate) fn close_set(&mut self, subject: Scope, summary: &str, bugs: &[usize]) {
        let changes = std::mem::take(&mut self.open_set).changes();
        if !changes.is_empty() {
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
        let present = self.read_to_replace(path)?;
        self.whole.record(path, present.as_ref(), new.clone());
        self.open_set.record(path, present.as_ref(), new.clone());
        self.put(path, new);
        Ok(())
    }

    fn put(&mut self, path: &Path, file: Option<Blob>) {
        // The facts share the store, which would have to be copied if they stayed.
        self.facts.take();
        Arc::make_mut(&mut self.store).set(self.repo.tree.root.join(path), file);
    }

    /// Deletions are written last, so a file cannot take the place of a directory, even of one that
    /// the draft has emptied.
    fn read_to_replace(&self, path: &Path) -> Result<Option<Blob>> {
        self.repo
            .store
            .blob(&self.real_path(path)?)
            .with_context(|| format!("cannot replace {}", self.repo.shown(path).display()))?;
        self.read(path)
    }

    /// Refuses a path that could lead out of the repository, through `..` or a symbolic link.
    fn real_path(&self, path: &Path) -> Result<PathBuf> {
        if !path
            .components()
            .all(|part| matches!(part, Component::Normal(name) if name != ".git"))
        {
            bail!("{} is no path inside the repository", path.display());
        }
        for directory in path.ancestors().skip(1) {
            self.require_no_file_at(directory)?;
        }
        Ok(self.repo.tree.root.join(path))
    }

    fn require_no_file_at(&self, directory: &Path) -> Result<()> {
        let real_path = self.repo.tree.root.join(directory);
        if self
            .repo
            .store
            .mode(&real_path)?
            .or(self.store.mode(&real_path)?)
            .is_some()
        {
            bail!(
                "{} is a file or a symbolic link, and not a directory",
                self.repo.shown(directory).display()
            );
        }
        Ok(())
    }
}
