//! Which change sets go into which commit.

use std::path::Path;

use crate::engine::StepOrder;
use crate::plan::{Description, Reason, Series, SetPart, Subject};
use crate::settings::CommitBy;

/// A part of a change set, with the index of its series.
#[derive(Clone, Copy)]
pub(crate) struct BatchMember<'a> {
    pub(crate) series: usize,
    pub(crate) part: SetPart<'a>,
}

/// Parts of the same group share a commit. The commits are made in the order of their groups.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Group<'a> {
    Run,
    Rule(Option<StepOrder>),
    Subject { root: &'a Path, subject: Subject },
}

fn group(SetPart { set, step }: SetPart<'_>, by: CommitBy) -> Group<'_> {
    let root = &set.repo.tree.root;
    match by {
        CommitBy::Run => Group::Run,
        CommitBy::Rule => Group::Rule(step.map(|step| step.order)),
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

/// The members of each commit.
pub(crate) fn of<'a>(all_series: &[&'a Series<'a>], by: CommitBy) -> Vec<Vec<BatchMember<'a>>> {
    let mut members = Vec::new();
    for (series, sets) in all_series.iter().map(|series| &series.sets).enumerate() {
        for set in sets {
            let member = |step| BatchMember {
                series,
                part: SetPart { set, step },
            };
            match &set.description {
                Description::Fixes { steps, .. } if by == CommitBy::Rule => {
                    members.extend(steps.iter().map(|step| member(Some(step))));
                }
                _ => members.push(member(None)),
            }
        }
    }
    // A package must be removed before its dependencies, so a run with removals is not sorted.
    let is_removal = |member: &BatchMember| {
        member
            .part
            .set
            .changes
            .iter()
            .any(|change| change.reason == Reason::Removal)
    };
    if !members.iter().any(is_removal) {
        members.sort_by_cached_key(|member| group(member.part, by));
    }
    members
        .chunk_by(|one, next| group(one.part, by) == group(next.part, by))
        .map(Vec::from)
        .collect()
}
