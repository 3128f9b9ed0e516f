//! The plan itself: all that a run would change, report and count.

use std::path::PathBuf;

use super::changes::change::Change;
use super::changes::change_set::{ChangeSet, Description};
use super::changes::series::Series;
use super::proposal::Planner;
use super::report::Report;
use crate::fix::{FixNote, Rank};

pub(crate) struct Plan<'a> {
    pub(super) planner: Planner,
    /// Whether the plan was made from git's index, with `--staged`.
    pub(crate) is_of_index: bool,
    /// Sorted by path.
    pub(crate) series: Vec<Series<'a>>,
    pub(crate) report: Report,
    /// See [`Proposal::vacated`](super::Proposal::vacated).
    pub(crate) vacated: Vec<PathBuf>,
    /// See [`Proposal::written_last`](super::Proposal::written_last).
    pub(crate) written_last: Option<PathBuf>,
}

impl Plan<'_> {
    pub(crate) fn changes(&self) -> impl Iterator<Item = &Change> {
        self.series.iter().flat_map(Series::changes)
    }

    /// The number of files that change, not counting the updates of Manifests that follow from other changes.
    pub(crate) fn changed(&self) -> usize {
        self.series.iter().flat_map(Series::own_changes).count()
    }

    /// The fixes of one rank, for each file that has any.
    pub(crate) fn notes_by_file(&self, rank: Rank) -> impl Iterator<Item = Vec<&FixNote>> {
        let sets = self.series.iter().flat_map(|series| &series.sets);
        sets.filter_map(move |set| {
            let Description::Fixes { steps, .. } = &set.description else {
                return None;
            };
            let all = steps.iter().flat_map(|step| &step.notes);
            let notes: Vec<&FixNote> = all.filter(|note| note.kind.rank == rank).collect();
            (!notes.is_empty()).then_some(notes)
        })
    }

    /// The number of files that change only in their layout, while the user has chosen no style.
    pub(crate) fn changed_in_layout(&self) -> usize {
        let sets = self.series.iter().flat_map(|series| &series.sets);
        sets.filter(|set| is_unchosen_layout(set)).count()
    }
}

fn is_unchosen_layout(set: &ChangeSet) -> bool {
    let Description::Fixes { steps, .. } = &set.description else {
        return false;
    };
    let mut notes = steps.iter().flat_map(|step| &step.notes);
    set.repo.settings.style.is_none() && notes.all(|note| note.kind.rank == Rank::Cosmetic)
}
