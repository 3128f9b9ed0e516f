//! For a commit: a file whose content on disk is not HEAD's, through an edit or an earlier run.

use super::planner::Planner;
use super::{Plan, WorkTree};
use crate::engine::{self, Job, Outcome};
use crate::repo::FactsError;
use crate::repo::store::FileContent;

/// Up to this many rules, every subset is tried to tell our own earlier work from an edit.
const MAX_RULES_IN_SUBSETS: usize = 10;

impl<'a> Planner<'a, '_> {
    /// For a file whose content on disk is not HEAD's.
    pub(super) fn add_uncommitted(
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
}

fn gives(outcome: &Outcome, bytes: &[u8]) -> bool {
    outcome
        .rewritten
        .as_ref()
        .is_some_and(|rewritten| rewritten.bytes == bytes)
}
