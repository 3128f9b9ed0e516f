//! Runs the engine on one file, with the rules or the edit that apply to it.

use std::path::{Path, PathBuf};

use super::repo_context::RepoContext;
use super::request::Request;
use crate::engine::{self, Diagnostic, FileEdit, Job, Outcome};
use crate::facts::{Facts, FactsError};
use crate::files::kind::{FileKind, Place};
use crate::files::target::{Selected, Target};
use crate::files::tree::TreeKind;
use crate::git::blob::Blob;
use crate::rules::metadata::missing_file;
use crate::syntax::encoding::decode_xml;
use crate::syntax::xml::EMPTY_PACKAGE_FILE;
use crate::syntax::xml::{CATEGORY_ROOT, PACKAGE_ROOT};

#[derive(Clone, Copy)]
pub(super) struct FileRun<'a, 'e> {
    pub(super) repo: &'a RepoContext,
    pub(super) target: &'a Target,
    /// `None` runs the selected rules.
    pub(super) edit: Option<FileEdit<'e>>,
    pub(super) request: Request,
}

impl FileRun<'_, '_> {
    pub(super) fn shown(&self) -> PathBuf {
        self.repo.shown(&self.target.path)
    }

    pub(super) fn job(&self) -> Job<'_> {
        Job {
            edit: self.edit,
            keeps_step_contents: self.request.keeps_steps,
            ..self.repo.job(self.target)
        }
    }

    /// Whether the file is a package's `metadata.xml` in a top-level directory that is not a category.
    pub(super) fn is_template(&self, bytes: &[u8]) -> bool {
        if self.target.kind != FileKind::Metadata(Place::Category) {
            return false;
        }
        // A template need not be well-formed, so it is not parsed.
        let text = decode_xml(bytes).text;
        if !text.contains(&format!("<{PACKAGE_ROOT}"))
            || text.contains(&format!("<{CATEGORY_ROOT}"))
        {
            return false;
        }
        let directory = self.target.path.parent().and_then(Path::to_str);
        let packages = self.repo.facts.packages();
        // Outside a repository, or if the categories cannot be read, the file is checked.
        self.repo.tree.kind == TreeKind::Repository
            && directory.is_some_and(|name| matches!(packages.category_exists(name), Ok(false)))
    }

    pub(super) fn examine<'b>(&self, bytes: &'b [u8]) -> Result<Outcome<'b>, FactsError> {
        if self.has_old_findings_hidden() {
            return self.examine_for_gate(bytes);
        }
        if self.target.selected != Selected::ThroughPackage {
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
        // The file itself has not changed, so a syntax error in it is an old finding.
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

    /// With `--staged`, a file that is named and has not changed gets every finding.
    fn has_old_findings_hidden(&self) -> bool {
        self.repo.bases.first().is_some_and(|base| {
            !self.target.selected.is_direct()
                || (self.edit.is_none() && base.changed.contains(&self.target.path))
        })
    }

    /// Whether the file was selected only because a fact changed, and the change affects none of the file's rules.
    pub(super) fn is_unaffected(&self) -> bool {
        let Some(base) = self
            .repo
            .bases
            .first()
            .filter(|_| self.target.selected == Selected::ThroughFacts)
        else {
            return false;
        };
        !self.job().rules().iter().any(|rule| base.affects(rule))
    }

    /// Gives the findings their lines and columns.
    pub(super) fn findings_of(&self, outcome: Outcome) -> Vec<Diagnostic> {
        outcome.report(&self.shown(), self.request.view, self.request.with_excerpts)
    }

    /// The findings if the fixes are not applied, so that the file keeps the content `file`, or with
    /// `None` stays missing.
    pub(super) fn findings_if_unchanged(
        &self,
        file: Option<&Blob>,
    ) -> Result<Vec<Diagnostic>, FactsError> {
        let mut outcome = match file {
            Some(file) => self.examine(&file.content)?,
            None => self.new_file()?,
        };
        outcome.discard_fixes();
        Ok(self.findings_of(outcome))
    }

    /// Whether the file was already needed and missing in a base of `--since` or `--staged`.
    pub(super) fn was_missing_before(&self) -> Result<bool, FactsError> {
        if !self.has_old_findings_hidden() {
            return Ok(false);
        }
        for base in &self.repo.bases {
            let rules = base.settings.rules_for(&self.target.path, self.target.kind);
            let had_file = base.store.mode(&self.repo.tree.path_of(self.target));
            if rules.contains(&&missing_file::RULE) == self.creates_file()
                && matches!(had_file, Ok(None))
                && self.is_needed(&base.facts)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the file should exist: its package has an ebuild, or an edit adds to this mask or sister file.
    pub(super) fn is_needed(&self, facts: &Facts) -> Result<bool, FactsError> {
        if self.target.kind.line_form().is_some() {
            return Ok(self.edit.is_some_and(|edit| edit.creates_file));
        }
        match self.target.package() {
            Some(package) => Ok(!facts.own_versions(package)?.is_empty()),
            None => Ok(false),
        }
    }

    /// Whether a needed but missing file is created: by the edit if there is one, otherwise by `missing_file::RULE`.
    pub(super) fn creates_file(&self) -> bool {
        match self.edit {
            Some(edit) => edit.creates_file,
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
            // The other rules run only if `missing_file::RULE` creates the file.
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
