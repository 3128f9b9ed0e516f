//! One file's part of the plan.

use std::borrow::Cow;
use std::io;
use std::path::PathBuf;

use super::diagnostic::{self, Placed};
use super::{
    Change, ChangeSet, Keep, Plan, RepoContext, Request, Role, Scope, Source, Step, UserEdit, View,
    WorkTree, manifest,
};
use crate::engine::{self, Job, Outcome, Reported, Rewritten};
use crate::fix::Rank;
use crate::repo::FactsError;
use crate::repo::store::{Disk, FileContent, Links, Store};
use crate::repo::target::{FileKind, Interest, Place, Target};
use crate::rules::Check;
use crate::rules::metadata::missing_file;
use crate::settings::Strictness;
use crate::syntax::xml::EMPTY_PACKAGE_FILE;

/// Up to this many rules, every subset is tried to tell our own earlier work from an edit.
const MAX_RULES_IN_SUBSETS: usize = 10;

pub(super) struct Planner<'a, 'e> {
    pub repo: &'a RepoContext,
    pub target: &'a Target,
    pub edit: Option<UserEdit<'e>>,
    pub request: Request,
}

/// A file's content. The two differ only for a commit.
struct Versions {
    in_store: FileContent,
    /// `None` if the store is the work tree.
    in_work_tree: Option<FileContent>,
}

impl<'a> Planner<'a, '_> {
    pub(crate) fn add_to(&self, plan: &mut Plan<'a>) -> Result<(), FactsError> {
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

    fn shown(&self) -> PathBuf {
        self.repo.shown_root.join(&self.target.path)
    }

    fn read(&self) -> io::Result<Versions> {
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

    fn job(&self) -> Job<'_> {
        Job {
            edit: self.edit,
            keeps_step_contents: self.request.keep == Keep::StepContents,
            ..self.repo.job(self.target)
        }
    }

    fn examine<'b>(&self, bytes: &'b [u8]) -> Result<Outcome<'b>, FactsError> {
        if self.target.interest == Interest::Itself {
            return engine::run(bytes, self.job());
        }
        let mut rules = self
            .repo
            .settings
            .rules_for(&self.target.path, self.target.kind)
            .into_owned();
        rules.retain(|rule| matches!(rule.check, Check::WithEbuilds(_)));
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
            .fixed
            .iter()
            .chain(&outcome.remaining)
            .any(|finding| finding.origin == syntax)
        {
            outcome.rewritten = None;
            outcome.fixed.clear();
            outcome.remaining.clear();
        }
        Ok(outcome)
    }

    /// Whether the lenient style would leave a file that these steps change.
    fn is_for_taste(&self, before: &[u8], steps: &[engine::Step]) -> bool {
        if self.repo.settings.style.is_some() || self.edit.is_some() {
            return false;
        }
        // Only these can be, which spares a second run on most of the others.
        let is_cosmetic = steps
            .iter()
            .flat_map(|step| &step.notes)
            .all(|note| note.kind.rank == Rank::Cosmetic);
        if !is_cosmetic && self.target.kind.line_form().is_none() {
            return false;
        }
        let job = Job {
            strictness: Strictness::Lenient,
            ..self.job()
        };
        engine::run(before, job).is_ok_and(|outcome| outcome.rewritten.is_none())
    }

    /// Whether the file would be that of a package with an ebuild, or the mask that an edit is for.
    fn is_called_for(&self) -> Result<bool, FactsError> {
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
    fn creates_files(&self) -> bool {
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

    fn new_file(&self) -> Result<Outcome<'static>, FactsError> {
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

    /// For a file whose content on disk is not HEAD's.
    fn add_uncommitted(
        &self,
        plan: &mut Plan<'a>,
        in_head: &FileContent,
        on_disk: &[u8],
    ) -> Result<(), FactsError> {
        let FileContent::Bytes(committed) = in_head else {
            return self.add_untracked(plan, on_disk);
        };
        let outcome = self.examine(committed)?;
        if outcome.rewritten.is_none() {
            // The file stays as it is on disk, so that is what the findings are about.
            self.count(plan);
            self.report_unfixed(plan, self.examine(on_disk)?);
            return Ok(());
        }
        let work_tree = if self.is_own_work(committed, &outcome, on_disk)? {
            WorkTree::AlreadyFixed(on_disk.into())
        } else {
            WorkTree::Edited
        };
        self.record(plan, Some(committed), outcome, work_tree);
        Ok(())
    }

    fn add_untracked(&self, plan: &mut Plan<'a>, on_disk: &[u8]) -> Result<(), FactsError> {
        if self.creates_files() && self.is_called_for()? {
            let outcome = self.new_file()?;
            if gives(&outcome, on_disk) {
                self.record(plan, None, outcome, WorkTree::AlreadyFixed(on_disk.into()));
                return Ok(());
            }
        }
        self.record(
            plan,
            Some(on_disk),
            self.examine(on_disk)?,
            WorkTree::Untracked,
        );
        Ok(())
    }

    /// Whether `on_disk` is what all or some of the rules that fix `committed` make of it.
    fn is_own_work(
        &self,
        committed: &[u8],
        outcome: &Outcome,
        on_disk: &[u8],
    ) -> Result<bool, FactsError> {
        if gives(outcome, on_disk) {
            return Ok(true);
        }
        let mut rules = self
            .repo
            .settings
            .rules_for(&self.target.path, self.target.kind)
            .into_owned();
        rules.retain(|&rule| {
            outcome
                .fixed
                .iter()
                .any(|finding| finding.origin == engine::Origin::Rule(rule))
        });
        if rules.len() > MAX_RULES_IN_SUBSETS {
            return Ok(false);
        }
        let mut subsets = vec![Vec::new()];
        for rule in rules {
            for index in 0..subsets.len() {
                let subset = [&subsets[index][..], &[rule]].concat();
                let job = Job {
                    rules: Some(&subset),
                    ..self.job()
                };
                if gives(&engine::run(committed, job)?, on_disk) {
                    return Ok(true);
                }
                subsets.push(subset);
            }
        }
        Ok(false)
    }

    fn count(&self, plan: &mut Plan) {
        let Target { path, kind, .. } = self.target;
        let has_no_rule =
            || self.edit.is_none() && self.repo.settings.rules_for(path, *kind).is_empty();
        match kind {
            FileKind::Projects => {}
            FileKind::Mask | FileKind::Sister(_) if has_no_rule() => {
                plan.unexamined.push(self.shown());
            }
            FileKind::Mask | FileKind::Sister(_) | FileKind::Metadata(_) => plan.checked += 1,
        }
    }

    fn record(
        &self,
        plan: &mut Plan<'a>,
        before: Option<&[u8]>,
        mut outcome: Outcome,
        work_tree: WorkTree,
    ) {
        self.count(plan);
        let Some(Rewritten { text, bytes, steps }) = outcome.rewritten.take() else {
            return self.report_unfixed(plan, outcome);
        };
        let change = Change {
            path: self.repo.tree.path_of(self.target),
            shown: self.shown(),
            role: Role::Target,
            before: before.map(Into::into),
            after: bytes,
            work_tree,
        };
        let manifest = match manifest::change_for(self.repo, self.target, &change) {
            Ok(manifest) => manifest,
            Err(obstacle) => {
                plan.diagnostics.push(*obstacle);
                return self.report_unfixed(plan, outcome);
            }
        };
        self.report_changed(plan, outcome, text);
        plan.changed += 1;
        plan.changed_for_taste +=
            usize::from(before.is_some_and(|before| self.is_for_taste(before, &steps)));
        if self.request.keep == Keep::Nothing {
            return;
        }
        let mut kept_steps = Vec::new();
        if self.request.keep >= Keep::Steps {
            kept_steps.extend(
                steps
                    .into_iter()
                    .map(|step| with_manifest(step, manifest.as_ref())),
            );
        }
        plan.change_sets.push(ChangeSet {
            repo: self.repo,
            scope: Scope::of(&change.path, self.target),
            kind: self.target.kind,
            changes: manifest.into_iter().chain([change]).collect(),
            steps: kept_steps,
        });
    }

    fn report_changed(&self, plan: &mut Plan, outcome: Outcome, new_text: String) {
        let mut findings = Vec::new();
        let mut text = outcome.original;
        if self.request.view == View::Everything {
            findings.extend(outcome.fixed.into_iter().map(|finding| Placed {
                is_planned: true,
                ..in_original(finding)
            }));
        }
        if self.request.view == View::Result {
            text = Cow::Owned(new_text);
            findings.extend(outcome.remaining.into_iter().map(in_result));
        } else {
            findings.extend(outcome.remaining.into_iter().map(in_original));
        }
        self.report(plan, &text, findings);
    }

    /// For a file that stays as it is, so that even what has a fix remains.
    fn report_unfixed(&self, plan: &mut Plan, outcome: Outcome) {
        if outcome.fixed.is_empty() && outcome.remaining.is_empty() {
            return;
        }
        let findings = outcome
            .fixed
            .into_iter()
            .chain(outcome.remaining)
            .map(in_original);
        self.report(plan, &outcome.original, findings.collect());
    }

    fn report(&self, plan: &mut Plan, text: &str, findings: Vec<Placed>) {
        if !findings.is_empty() {
            plan.diagnostics.extend(diagnostic::locate(
                &self.shown(),
                text,
                findings,
                self.request.with_excerpts,
            ));
        }
    }
}

fn gives(outcome: &Outcome, bytes: &[u8]) -> bool {
    outcome
        .rewritten
        .as_ref()
        .is_some_and(|rewritten| rewritten.bytes == bytes)
}

fn in_original(finding: Reported) -> Placed {
    Placed {
        span: finding.original,
        finding,
        is_planned: false,
    }
}

fn in_result(finding: Reported) -> Placed {
    Placed {
        span: finding.current,
        finding,
        is_planned: false,
    }
}

/// Gives a step a Manifest that is right for its content.
fn with_manifest(step: engine::Step, manifest: Option<&Change>) -> Step {
    let mut contents = Vec::new();
    if let Some(content) = step.content {
        contents.extend(manifest.map(|manifest| manifest::content_for(manifest, &content)));
        contents.push(content);
    }
    Step {
        order: step.order,
        notes: step.notes,
        contents,
    }
}
