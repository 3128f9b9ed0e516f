//! The rows of a review.

use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;

use serde::Serialize;

/// The riskiest comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum RowKind {
    Unreadable,
    PackageRemoved,
    PackageAdded,
    PackageMoved,
    Orphaned,
    Assignee,
    HerdRemoved,
    MaintainerRemoved,
    MaintainerAdded,
    Masked,
    Unmasked,
    RemovalDate,
    ProfileLine,
    HerdConverted,
    TypedProject,
    TypedPerson,
    Reference,
    Flag,
    Upstream,
    Text,
    Other,
}

/// One difference in meaning. Equal ones of different files share a row.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Effect {
    pub(crate) kind: RowKind,
    pub(crate) before: Option<String>,
    pub(crate) after: Option<String>,
}

pub(crate) struct Row {
    pub(crate) effect: Effect,
    /// The files as users see them, sorted.
    pub(crate) paths: Vec<PathBuf>,
}

impl RowKind {
    /// Whether each package or file has a row of its own.
    pub(crate) fn is_for_each_package(self) -> bool {
        matches!(
            self,
            Self::Unreadable | Self::PackageRemoved | Self::PackageAdded | Self::Orphaned
        )
    }

    pub(super) fn alone(self) -> Effect {
        Effect {
            kind: self,
            before: None,
            after: None,
        }
    }

    pub(super) fn went(self, before: impl Into<String>) -> Effect {
        Effect {
            before: Some(before.into()),
            ..self.alone()
        }
    }

    pub(super) fn came(self, after: impl Into<String>) -> Effect {
        Effect {
            after: Some(after.into()),
            ..self.alone()
        }
    }

    pub(super) fn changed(self, before: impl Into<String>, after: impl Into<String>) -> Effect {
        Effect {
            before: Some(before.into()),
            ..self.came(after)
        }
    }

    /// For what is there on both sides, and differs.
    pub(super) fn altered(self, what: &str) -> Effect {
        self.changed(what, what)
    }
}

/// Takes each item out of `before` that has one with the same key in `after`, and that one too.
pub(super) fn take_pairs<T, Key: Ord>(
    before: &mut Vec<T>,
    after: &mut Vec<T>,
    key: impl Fn(&T) -> Key,
) -> Vec<(T, T)> {
    let mut waiting = BTreeMap::<Key, VecDeque<usize>>::new();
    for (index, item) in after.iter().enumerate() {
        waiting.entry(key(item)).or_default().push_back(index);
    }
    let mut unpaired: Vec<Option<T>> = after.drain(..).map(Some).collect();
    let mut pairs = Vec::new();
    for old in std::mem::take(before) {
        let index = waiting.get_mut(&key(&old)).and_then(VecDeque::pop_front);
        match index.and_then(|index| unpaired[index].take()) {
            Some(new) => pairs.push((old, new)),
            None => before.push(old),
        }
    }
    after.extend(unpaired.into_iter().flatten());
    pairs
}
