//! Runs the engine on one file, with the rules or the edit that apply to it.

use std::path::PathBuf;

use super::merge_base::MergeBase;
use super::repo_context::RepoContext;
use super::request::{Keep, Request};
use crate::engine::{self, Job, OldFindings, Outcome, UserEdit};
use crate::facts::{Facts, FactsError};
use crate::files::target::{Selected, Target};
use crate::rules::metadata::missing_file;
use crate::store::FileContent;
use crate::syntax::xml::EMPTY_PACKAGE_FILE;

#[derive(Clone, Copy)]
pub(super) struct FileRun<'a, 'e> {
    pub(super) repo: &'a RepoContext,
    pub(super) target: &'a Target,
    /// The repository's facts, or for a comparison those of another state of it.
    pub(super) facts: &'a Facts,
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
            facts: self.facts,
            edit: self.edit,
            keeps_step_contents: self.request.keep == Keep::SetsByRule,
            ..self.repo.job(self.target)
        }
    }

    pub(super) fn examine<'b>(&self, bytes: &'b [u8]) -> Result<Outcome<'b>, FactsError> {
        if self.target.selected.is_direct() {
            return engine::run(bytes, self.job());
        }
        if let Some(base) = &self.repo.merge_base {
            return self.examine_for_new_findings(bytes, base);
        }
        if self.target.selected == Selected::ThroughFacts {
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

    /// Runs the rules on a file that a branch has not changed, without what they found before it.
    fn examine_for_new_findings<'b>(
        &self,
        bytes: &'b [u8],
        base: &MergeBase,
    ) -> Result<Outcome<'b>, FactsError> {
        let outcome = engine::run(bytes, self.job())?;
        if outcome.diagnostics.is_empty() {
            return Ok(outcome);
        }
        let before = Job {
            facts: &base.facts,
            settings: &base.settings,
            strictness: base.settings.strictness(),
            old_findings: OldFindings::Wanted,
            ..self.job()
        };
        // If the old facts cannot be read, the branch has mended them, and no finding is an old one.
        let Ok(before) = engine::run(bytes, before) else {
            return Ok(outcome);
        };
        let keys = before.finding_keys();
        let mut outcome = engine::run(
            bytes,
            Job {
                old_findings: OldFindings::Known(&keys),
                ..self.job()
            },
        )?;
        // A file that cannot be read at all is reported before any rule runs.
        if outcome.finding_keys().is_subset(&keys) {
            outcome.diagnostics.clear();
        }
        Ok(outcome)
    }

    /// Whether the file is looked at only because a fact has changed, which none of its rules reads.
    pub(super) fn is_unaffected(&self) -> bool {
        let Some(base) = self
            .repo
            .merge_base
            .as_ref()
            .filter(|_| self.target.selected == Selected::ThroughFacts)
        else {
            return false;
        };
        !self.job().rules().iter().any(|rule| base.affects(rule))
    }

    /// What the run makes of the file's content, or of its absence. `None` if it has nothing to say.
    pub(super) fn outcome_of<'b>(
        &self,
        content: &'b FileContent,
    ) -> Result<Option<Outcome<'b>>, FactsError> {
        match content {
            FileContent::Bytes(bytes) => self.examine(bytes).map(Some),
            FileContent::Missing if self.creates_file() && self.is_needed()? => {
                self.new_file().map(Some)
            }
            FileContent::Missing | FileContent::NotRegular => Ok(None),
        }
    }

    /// Whether the file was already wanted and missing before the branch.
    pub(super) fn was_missing_before(&self) -> Result<bool, FactsError> {
        let Some(base) = self
            .repo
            .merge_base
            .as_ref()
            .filter(|_| !self.target.selected.is_direct())
        else {
            return Ok(false);
        };
        let was_reported = base
            .settings
            .rules_for(&self.target.path, self.target.kind)
            .contains(&&missing_file::RULE);
        Ok(was_reported == self.creates_file()
            && FileRun {
                facts: &base.facts,
                ..*self
            }
            .is_needed()?)
    }

    /// Whether the file ought to exist: its package has an ebuild, or it is the mask that an edit adds to.
    pub(super) fn is_needed(&self) -> Result<bool, FactsError> {
        if let Some(UserEdit::Mask(edit)) = self.edit {
            return Ok(edit.creates_file());
        }
        match self.target.package() {
            Some(package) => Ok(!self.facts.own_versions(package)?.is_empty()),
            None => Ok(false),
        }
    }

    /// Whether the edit, or else a rule, makes the file if it is needed and missing.
    pub(super) fn creates_file(&self) -> bool {
        match self.edit {
            Some(UserEdit::Xml(edit)) => edit.creates_file(),
            Some(UserEdit::Mask(edit)) => edit.creates_file(),
            Some(UserEdit::Script(_)) => false,
            None => self.job().rules().contains(&&missing_file::RULE),
        }
    }

    pub(super) fn new_file(&self) -> Result<Outcome<'static>, FactsError> {
        let start = if self.target.kind.line_form().is_some() {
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
