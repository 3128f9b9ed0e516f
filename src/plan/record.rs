//! Puts what the engine has made of one file into the plan: its change, its findings and the
//! counts.

use super::planner::Planner;
use super::{Change, ChangeSet, Keep, Plan, Role, Scope, Step, WorkTree, manifest};
use crate::engine::{self, Job, Outcome, Rewritten};
use crate::fix::Rank;
use crate::repo::target::{FileKind, Target};
use crate::rules::{self, Rule};
use crate::settings::Strictness;

impl<'a> Planner<'a, '_> {
    pub(super) fn record(
        &self,
        plan: &mut Plan<'a>,
        before: Option<&[u8]>,
        mut outcome: Outcome,
        work_tree: WorkTree,
    ) {
        self.count(plan);
        let Some(Rewritten { bytes, steps, .. }) = &mut outcome.rewritten else {
            return self.report(plan, outcome);
        };
        let (bytes, steps) = (std::mem::take(bytes), std::mem::take(steps));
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
                outcome.discard_fixes();
                return self.report(plan, outcome);
            }
        };
        self.report(plan, outcome);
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

    pub(super) fn count(&self, plan: &mut Plan) {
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
        // The other rules had nothing to fix even in the canonical style.
        let all: Vec<&Rule> = rules::all().collect();
        let mut rules = self.job().rules().into_owned();
        rules.retain(|rule| steps.iter().any(|step| all[step.order.rule] == *rule));
        let job = Job {
            rules: Some(&rules),
            strictness: Strictness::Lenient,
            ..self.job()
        };
        engine::run(before, job).is_ok_and(|outcome| outcome.rewritten.is_none())
    }

    pub(super) fn report(&self, plan: &mut Plan, outcome: Outcome) {
        plan.diagnostics.extend(outcome.report(
            &self.shown(),
            self.request.view,
            self.request.with_excerpts,
        ));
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
