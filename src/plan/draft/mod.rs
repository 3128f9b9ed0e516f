//! The draft for an edit of many files. Files are renamed, deleted and edited in memory.

mod journal;

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use bstr::ByteSlice;
use rayon::prelude::*;

use self::journal::Journal;
use super::changes::change::Change;
use super::repo_context::RepoContext;
use super::report::Report;
use crate::engine::{Diagnostic, FileView, Fixes, Origin};
use crate::files::target::Target;
use crate::git::blob::Blob;
use crate::messages::Message;

/// Every path starts at the repository's root. The files are written in the order in which the edit
/// first touches them.
pub(crate) struct Draft<'a> {
    pub(crate) repo: &'a RepoContext,
    command: &'static str,
    journal: Journal,
    pub(crate) report: Report,
}

impl<'a> Draft<'a> {
    pub(crate) fn of(repo: &'a RepoContext, command: &'static str) -> Self {
        Self {
            repo,
            command,
            journal: Journal::default(),
            report: Report::default(),
        }
    }

    /// The file or symbolic link at a path, if there is one.
    pub(crate) fn read(&self, path: &Path) -> Result<Option<Blob>> {
        match self.journal.touched(path) {
            Some(history) => Ok(history.last.clone()),
            None => self.repo.read_file(path),
        }
    }

    /// The text of a regular file, decoded lossily, so only for reading. Empty if no regular file is at `path`.
    pub(crate) fn text(&self, path: &Path) -> Result<String> {
        let file = self.read(path)?.filter(|file| !file.is_link());
        Ok(file.map_or(String::new(), |file| file.content.to_str_lossy().into()))
    }

    pub(crate) fn is_deleted(&self, path: &Path) -> bool {
        self.journal
            .touched(path)
            .is_some_and(|history| history.last.is_none())
    }

    /// Adds a warning for a line of a file.
    pub(crate) fn warn(&mut self, path: &Path, line: usize, message: Message) {
        let warning =
            Diagnostic::warning(&self.repo.shown(path), Origin::Edit(self.command), message);
        self.report.diagnostics.push(warning.at(line, 1));
    }

    /// Puts a whole file or link at a path. A file's text is changed by [`Self::edit`].
    pub(crate) fn put(&mut self, path: &Path, file: Blob) -> Result<()> {
        let present = self.read_to_replace(path)?;
        self.journal.record(path, present.as_ref(), Some(file));
        Ok(())
    }

    pub(crate) fn delete(&mut self, path: &Path) -> Result<()> {
        let present = self.read(path)?;
        self.journal.record(path, present.as_ref(), None);
        Ok(())
    }

    /// Moves a file, and replaces any file at the new path.
    pub(crate) fn rename(&mut self, from: &Path, to: &Path) -> Result<()> {
        let file = self
            .read(from)?
            .with_context(|| format!("{} does not exist", self.repo.shown(from).display()))?;
        let replaced = self.read_to_replace(to)?;
        self.journal
            .record_rename(from, to, &file, replaced.as_ref());
        Ok(())
    }

    /// The file that a new file at `path` would replace.
    fn read_to_replace(&self, path: &Path) -> Result<Option<Blob>> {
        for directory in path.ancestors().skip(1) {
            if self
                .journal
                .touched(directory)
                .is_some_and(|history| history.last.is_some())
            {
                bail!(
                    "{} would be both a file and a directory",
                    self.repo.shown(directory).display()
                );
            }
        }
        self.read(path)
    }

    /// Runs the engine on a regular file with `fixes`. It is an error if the file cannot be edited.
    pub(crate) fn edit(
        &mut self,
        target: &Target,
        fixes: impl FnMut(FileView) -> Fixes,
    ) -> Result<()> {
        let edited = self.edited(target, fixes)?;
        self.record(target, edited);
        Ok(())
    }

    /// Like [`Self::edit`], for many distinct files in parallel.
    pub(crate) fn edit_each(
        &mut self,
        targets: &[&Target],
        fixes: impl Fn(FileView) -> Fixes + Sync,
    ) -> Result<()> {
        let results: Vec<_> = targets
            .par_iter()
            .map(|target| self.edited(target, &fixes))
            .collect();
        for (target, edited) in targets.iter().zip(results) {
            self.record(target, edited?);
        }
        Ok(())
    }

    fn edited(
        &self,
        target: &Target,
        fixes: impl FnMut(FileView) -> Fixes,
    ) -> Result<Option<EditedFile>> {
        let Some(before) = self.read(&target.path)?.filter(|file| !file.is_link()) else {
            return Ok(None);
        };
        let after = self
            .repo
            .edited(target, &before, self.command, fixes)
            .map_err(|error| anyhow!(error.as_refusal()))?;
        Ok(Some(EditedFile { before, after }))
    }

    fn record(&mut self, target: &Target, edited: Option<EditedFile>) {
        if let Some(EditedFile { before, after }) = edited {
            self.journal.record(&target.path, Some(&before), after);
        }
    }

    pub(crate) fn changes(&self) -> Vec<Change> {
        self.journal.changes()
    }
}

struct EditedFile {
    before: Blob,
    /// `None` if the edit has deleted the file.
    after: Option<Blob>,
}
