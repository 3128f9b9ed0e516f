//! Which changes go into which commit.

use std::path::Path;

use crate::plan::{ChangeSet, Scope, Step, StepOrder};
use crate::settings::CommitBy;

/// Some consecutive steps of one change set.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub(crate) set: &'a ChangeSet<'a>,
    pub(crate) steps: &'a [Step],
}

impl Part<'_> {
    /// The content of one of the set's changes after these steps.
    pub(crate) fn content(&self, index: usize) -> &[u8] {
        let kept = self.steps.last().and_then(|step| step.contents.get(index));
        kept.unwrap_or(&self.set.changes[index].after)
    }
}

/// Equal for the parts of one commit, and in the order of the commits.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Key<'a> {
    step: Option<StepOrder>,
    root: Option<&'a Path>,
    scope: Option<Scope>,
}

struct KeyedPart<'a> {
    key: Key<'a>,
    part: Part<'a>,
}

/// The parts of each commit.
pub(crate) fn of<'a>(sets: &[&'a ChangeSet<'a>], by: CommitBy) -> Vec<Vec<Part<'a>>> {
    let mut parts = Vec::new();
    for &set in sets {
        let mut add = |key, steps| {
            parts.push(KeyedPart {
                key,
                part: Part { set, steps },
            });
        };
        let of_scope = |scope| Key {
            step: None,
            root: Some(&set.repo.tree.root),
            scope: Some(scope),
        };
        match by {
            CommitBy::Package => add(of_scope(set.scope.clone()), &set.steps),
            CommitBy::Category => add(of_scope(set.scope.widened()), &set.steps),
            CommitBy::Run => add(Key::default(), &set.steps),
            CommitBy::Rule => {
                for step in &set.steps {
                    add(
                        Key {
                            step: Some(step.order),
                            ..Key::default()
                        },
                        std::slice::from_ref(step),
                    );
                }
            }
        }
    }
    parts.sort_by(|one, other| one.key.cmp(&other.key));
    let batches = parts.chunk_by(|one, other| one.key == other.key);
    batches
        .map(|batch| batch.iter().map(|keyed| keyed.part).collect())
        .collect()
}
