//! For a commit: a file whose content on disk is not HEAD's, through an edit or an earlier run.

use super::planner::Planner;
use super::{Plan, WorkTree};
use crate::engine::{self, Job, Outcome};
use crate::repo::FactsError;
use crate::repo::store::FileContent;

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
            let mut outcome = self.examine(on_disk)?;
            outcome.discard_fixes();
            self.report(plan, outcome);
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
            if outcome.gives(on_disk) {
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
        if outcome.gives(on_disk) {
            return Ok(true);
        }
        let mut applied = Vec::new();
        for &rule in self.job().rules().iter() {
            let job = Job {
                rules: Some(&[rule]),
                ..self.job()
            };
            if engine::run(on_disk, job)?.rewritten.is_none() {
                applied.push(rule);
            }
        }
        let job = Job {
            rules: Some(&applied),
            ..self.job()
        };
        Ok(engine::run(committed, job)?.gives(on_disk))
    }
}
