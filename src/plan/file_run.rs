//! Runs the engine on one file, with the rules or the edit that apply to it.

use std::path::PathBuf;

use super::repo_context::RepoContext;
use super::request::{Keep, Request};
use crate::engine::{self, Job, Outcome, UserEdit};
use crate::repo::FactsError;
use crate::repo::target::{FileKind, Selected, Target};
use crate::rules::metadata::missing_file;
use crate::syntax::xml::EMPTY_PACKAGE_FILE;

#[derive(Clone, Copy)]
pub(super) struct FileRun<'a, 'e> {
    pub(super) repo: &'a RepoContext,
    pub(super) target: &'a Target,
    /// `None` runs the selected rules.
    pub(super) edit: Option<UserEdit<'e>>,
    pub(super) request: Request,
}

impl FileRun<'_, '_> {
    pub(super) fn shown(&self) -> PathBuf {
        self.repo.shown(&self.target.path)
    }

    pub(super) fn job(&self) -> Job<'_> {
        Job {
            edit: self.edit,
            keeps_step_contents: self.request.keep == Keep::SetsByRule,
            ..self.repo.job(self.target)
        }
    }

    pub(super) fn examine<'b>(&self, bytes: &'b [u8]) -> Result<Outcome<'b>, FactsError> {
        if self.target.selected == Selected::Directly {
            return engine::run(bytes, self.job());
        }
        let mut rules = self.job().rules().into_owned();
        rules.retain(|rule| rule.reads_own_package());
        let mut outcome = engine::run(
            bytes,
            Job {
                rules: Some(&rules),
                ..self.job()
            },
        )?;
        // The file itself has not changed, so a fault in its syntax is an old one.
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

    /// Whether the file ought to exist: its package has an ebuild, or it is the mask that an edit adds to.
    pub(super) fn is_needed(&self) -> Result<bool, FactsError> {
        if let Some(UserEdit::Mask(edit)) = self.edit {
            return Ok(edit.creates_file());
        }
        match self.target.package() {
            Some(package) => Ok(!self.repo.facts.own_versions(package)?.is_empty()),
            None => Ok(false),
        }
    }

    /// Whether the edit, or else a rule, makes the file if it is needed and missing.
    pub(super) fn creates_file(&self) -> bool {
        match self.edit {
            Some(UserEdit::Xml(edit)) => edit.creates_file(),
            Some(UserEdit::Mask(edit)) => edit.creates_file(),
            None => self.job().rules().contains(&&missing_file::RULE),
        }
    }

    pub(super) fn new_file(&self) -> Result<Outcome<'static>, FactsError> {
        let start = if self.target.kind == FileKind::Mask {
            ""
        } else {
            EMPTY_PACKAGE_FILE
        };
        let job = Job {
            is_new: true,
            ..self.job()
        };
        if self.edit.is_none() {
            // The other rules run only on a file that this rule makes.
            let alone = engine::run(
                start.as_bytes(),
                Job {
                    rules: Some(&[&missing_file::RULE]),
                    ..job
                },
            )?;
            if alone.rewritten.is_none() {
                return Ok(alone);
            }
        }
        engine::run(start.as_bytes(), job)
    }
}
