//! The kinds of fix in a commit, counted.

use std::cmp::Reverse;

use crate::apply::commit::batches::Part;
use crate::fix::FixKind;

pub(crate) struct Topic {
    pub(crate) kind: &'static FixKind,
    /// What people call the files that it changed.
    pub(crate) file_name: &'static str,
    pub(crate) files: usize,
    /// The files in which no other fix matters more.
    pub(crate) files_led: usize,
}

/// The most important first.
pub(crate) fn of(batch: &[Part]) -> Vec<Topic> {
    let mut topics: Vec<Topic> = Vec::new();
    for part in batch {
        let mut kinds: Vec<&'static FixKind> = Vec::new();
        for note in part.steps.iter().flat_map(|step| &step.notes) {
            if !kinds.contains(&note.kind) {
                kinds.push(note.kind);
            }
        }
        let leader = kinds.iter().copied().min_by_key(|kind| kind.rank);
        for kind in kinds {
            let index = topics
                .iter()
                .position(|topic| topic.kind == kind)
                .unwrap_or(topics.len());
            if index == topics.len() {
                topics.push(Topic {
                    kind,
                    file_name: part.set.kind.file_name(),
                    files: 0,
                    files_led: 0,
                });
            }
            if topics[index].file_name != part.set.kind.file_name() {
                topics[index].file_name = "profile files";
            }
            topics[index].files += 1;
            topics[index].files_led += usize::from(Some(kind) == leader);
        }
    }
    topics.sort_by_key(|topic| (topic.kind.rank, Reverse(topic.files)));
    topics
}
