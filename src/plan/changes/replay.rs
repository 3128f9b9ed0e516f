//! The changes of a series, commit by commit.

use std::sync::Arc;

use anyhow::{Result, anyhow};
use foldhash::HashSet;

use super::change::{Change, Reason};
use super::change_set::{ChangeSet, Description};
use super::manifests::{self, Obstacle};
use super::series::{self, Series};
use crate::engine::Step;
use crate::store::{Overlay, Store};

/// The part of a change set that goes into one commit.
#[derive(Clone, Copy)]
pub(crate) struct SetPart<'a> {
    pub(crate) set: &'a ChangeSet<'a>,
    /// With `--commit-by rule`, the one step in the commit. `None` means the whole set.
    pub(crate) step: Option<&'a Step>,
}

impl<'a> SetPart<'a> {
    /// The steps of the engine that go into the commit.
    pub(crate) fn steps(self) -> &'a [Step] {
        match (self.step, &self.set.description) {
            (Some(step), _) => std::slice::from_ref(step),
            (None, Description::Fixes { steps, .. }) => steps,
            (None, Description::Summary(_)) => &[],
        }
    }
}

/// The state of a series after some of its parts are committed. Only the latest version of each file is kept.
pub(crate) struct Replay<'a> {
    series: &'a Series<'a>,
    files_so_far: Overlay,
    packages_so_far: HashSet<String>,
}

impl<'a> Replay<'a> {
    pub(crate) fn of(series: &'a Series<'a>) -> Self {
        Self {
            series,
            files_so_far: Overlay::over(Arc::clone(&series.repo.store)),
            packages_so_far: HashSet::default(),
        }
    }

    /// The changes of the next commit, which consists of `parts`.
    pub(crate) fn advance(&mut self, parts: &[SetPart]) -> Result<Vec<Change>> {
        if parts.len() == self.series.sets.len() && parts.iter().all(|part| part.step.is_none()) {
            return Ok(self.series.changes().cloned().collect());
        }
        let repo = self.series.repo;
        let sets: Vec<&ChangeSet> = parts.iter().map(|part| part.set).collect();
        self.packages_so_far.extend(series::packages_of(&sets));
        let mut changes = series::shared_changes(repo, &sets, &self.packages_so_far)
            .map_err(|obstacles| refusal(&obstacles))?;
        for part in parts {
            for change in &part.set.changes {
                changes.push(self.change_in(change, part.step)?);
            }
        }
        let others: Vec<&Change> = changes.iter().collect();
        let manifests = manifests::changes(repo, &self.files_so_far, &others)
            .map_err(|obstacles| refusal(&obstacles))?;
        changes.extend(manifests);
        for part in changes.iter().flat_map(Change::by_path) {
            self.files_so_far
                .set(repo.tree.root.join(part.path), part.after.cloned());
        }
        Ok(changes)
    }

    /// The part of `whole` that `step` makes. With `None`, all of `whole`.
    fn change_in(&self, whole: &Change, step: Option<&Step>) -> Result<Change> {
        let Some(content) = step.and_then(|step| step.content.as_deref()) else {
            return Ok(whole.clone());
        };
        let before = self
            .files_so_far
            .blob(&self.series.repo.tree.root.join(whole.path()))?;
        // The only file that a rule deletes is an emptied file of `profiles/updates`.
        let after = whole
            .after()
            .or(whole.before())
            .filter(|_| whole.new.is_some() || !content.is_empty());
        Ok(Change::in_place(
            whole.path(),
            before,
            after.map(|file| file.with_content(content)),
            Reason::Content,
        ))
    }
}

fn refusal(obstacles: &[Obstacle]) -> anyhow::Error {
    let causes: Vec<String> = obstacles
        .iter()
        .map(|obstacle| obstacle.error.as_refusal())
        .collect();
    anyhow!(causes.join("; "))
}
