//! Which change sets go into which commit.

use std::collections::BTreeMap;
use std::path::Path;

use crate::engine::StepOrder;
use crate::plan::{ChangeSet, RepoContext, Series, Subject};
use crate::settings::CommitBy;

#[derive(Clone, Copy)]
pub(crate) struct SetInRepo<'a> {
    pub(crate) repo: &'a RepoContext,
    pub(crate) set: &'a ChangeSet,
}

/// Sets of the same group share a commit. The commits are made in the order of their groups.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Group<'a> {
    Run,
    Rule(Option<StepOrder>),
    Subject {
        root: &'a Path,
        subject: Subject,
    },
    /// A set with a message of its own, by its position in the plan.
    Alone(usize),
}

fn group(position: usize, SetInRepo { repo, set }: SetInRepo<'_>, by: CommitBy) -> Group<'_> {
    let root = &repo.tree.root;
    match by {
        CommitBy::Run => Group::Run,
        _ if set.summary.is_some() => Group::Alone(position),
        CommitBy::Rule => Group::Rule(set.step),
        CommitBy::Package => Group::Subject {
            root,
            subject: set.subject.clone(),
        },
        CommitBy::Category => Group::Subject {
            root,
            subject: set.subject.widened(),
        },
    }
}

/// The change sets of each commit.
pub(crate) fn of<'a>(all_series: &[&'a Series<'a>], by: CommitBy) -> Vec<Vec<SetInRepo<'a>>> {
    let mut batches = BTreeMap::<Group, Vec<SetInRepo>>::new();
    let sets = all_series.iter().flat_map(|series| {
        series.sets.iter().map(|set| SetInRepo {
            repo: series.repo,
            set,
        })
    });
    for (position, set) in sets.enumerate() {
        batches
            .entry(group(position, set, by))
            .or_default()
            .push(set);
    }
    batches.into_values().collect()
}
