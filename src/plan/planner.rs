//! One file's part of the plan: reading it, and running the engine on it.

use std::io;
use std::path::PathBuf;

use super::{Keep, Plan, RepoContext, Request, Source, UserEdit, WorkTree};
use crate::engine::{self, Job, Outcome};
use crate::repo::FactsError;
use crate::repo::store::{Disk, FileContent, Links, Store};
use crate::repo::target::{FileKind, Interest, Place, Target};
use crate::rules::metadata::missing_file;
use crate::syntax::xml::EMPTY_PACKAGE_FILE;

pub(super) struct Planner<'a, 'e> {
    pub(crate) repo: &'a RepoContext,
    pub(crate) target: &'a Target,
    pub(crate) edit: Option<UserEdit<'e>>,
    pub(crate) request: Request,
}

/// A file's content. The two differ only for a commit.
pub(super) struct Versions {
    in_store: FileContent,
    /// `None` if the store is the work tree.
    in_work_tree: Option<FileContent>,
}

impl<'a> Planner<'a, '_> {
    pub(super) fn add_to(&self, plan: &mut Plan<'a>) -> Result<(), FactsError> {
        let versions = match self.read() {
            Ok(versions) => versions,
            Err(error) => {
                plan.fail(&self.shown(), format!("cannot read the file: {error}"));
                return Ok(());
            }
        };
        let in_store = &versions.in_store;
        match versions.in_work_tree.as_ref().unwrap_or(in_store) {
            FileContent::Bytes(on_disk)
                if versions
                    .in_work_tree
                    .as_ref()
                    .is_some_and(|own| own != in_store) =>
            {
                self.add_uncommitted(plan, in_store, on_disk)?;
            }
            FileContent::Bytes(bytes) => {
                self.record(plan, Some(bytes), self.examine(bytes)?, WorkTree::Same);
            }
            FileContent::Missing if *in_store == FileContent::Missing => self.create(plan)?,
            FileContent::NotRegular if self.target.kind != FileKind::Projects => {
                plan.skipped.push(self.shown());
            }
            FileContent::Missing | FileContent::NotRegular => {}
        }
        Ok(())
    }

    pub(super) fn shown(&self) -> PathBuf {
        self.repo.shown_root.join(&self.target.path)
    }

    pub(super) fn read(&self) -> io::Result<Versions> {
        let path = self.repo.tree.path_of(self.target);
        let limit = self.target.kind.size_limit();
        let mut in_work_tree = None;
        if self.repo.source == Source::Commit {
            in_work_tree = Some(Disk.read(&path, limit, Links::Refuse)?);
        }
        Ok(Versions {
            in_store: self.repo.store.read(&path, limit, Links::Refuse)?,
            in_work_tree,
        })
    }

    pub(super) fn job(&self) -> Job<'_> {
        Job {
            edit: self.edit,
            keeps_step_contents: self.request.keep == Keep::StepContents,
            ..self.repo.job(self.target)
        }
    }

    pub(super) fn examine<'b>(&self, bytes: &'b [u8]) -> Result<Outcome<'b>, FactsError> {
        if self.target.interest == Interest::Itself {
            return engine::run(bytes, self.job());
        }
        let mut rules = self
            .repo
            .settings
            .rules_for(&self.target.path, self.target.kind)
            .into_owned();
        rules.retain(|rule| rule.reads_own_package());
        let mut outcome = engine::run(
            bytes,
            Job {
                rules: Some(&rules),
                ..self.job()
            },
        )?;
        // The file has not changed, so it is no news that it is malformed.
        let syntax = engine::syntax_origin(self.target.kind);
        if outcome
            .diagnostics
            .iter()
            .any(|finding| finding.origin == syntax)
        {
            outcome.rewritten = None;
            outcome.diagnostics.clear();
        }
        Ok(outcome)
    }

    /// Whether the file would be that of a package with an ebuild, or the mask that an edit is for.
    pub(super) fn is_called_for(&self) -> Result<bool, FactsError> {
        if let Some(UserEdit::Mask(edit)) = self.edit {
            return Ok(edit.creates_file());
        }
        let Some(package) = self
            .target
            .path
            .parent()
            .and_then(|directory| directory.to_str())
        else {
            return Ok(false);
        };
        if self.target.kind != FileKind::Metadata(Place::Package) {
            return Ok(false);
        }
        match self.repo.facts.packages().versions(package) {
            Ok(versions) => Ok(!versions.is_empty()),
            // It is only asked in passing, unless a file is to be made.
            Err(_) if !self.creates_files() => Ok(false),
            Err(error) => Err(error),
        }
    }

    /// Whether the edit, or else a rule, makes the file if it is missing.
    pub(super) fn creates_files(&self) -> bool {
        match self.edit {
            Some(UserEdit::Xml(edit)) => edit.creates_file(),
            Some(UserEdit::Mask(edit)) => edit.creates_file(),
            None => self
                .repo
                .settings
                .rules_for(&self.target.path, self.target.kind)
                .contains(&&missing_file::RULE),
        }
    }

    pub(super) fn new_file(&self) -> Result<Outcome<'static>, FactsError> {
        let start = if self.target.kind == FileKind::Mask {
            ""
        } else {
            EMPTY_PACKAGE_FILE
        };
        engine::run(
            start.as_bytes(),
            Job {
                is_new: true,
                ..self.job()
            },
        )
    }

    fn create(&self, plan: &mut Plan<'a>) -> Result<(), FactsError> {
        match self.is_called_for() {
            Ok(false) => {}
            Ok(true) if self.creates_files() => {
                self.record(plan, None, self.new_file()?, WorkTree::Same);
            }
            Ok(true) => plan.without_file += 1,
            Err(error) => plan.fail(&self.shown(), format!("the file was not made: {error}")),
        }
        Ok(())
    }
}
