//! The kinds of fix in a commit, counted.

use std::cmp::Reverse;

use crate::fix::{FixKind, FixNote};
use crate::plan::{Description, SetPart};

/// What the engine did to one file of a commit.
pub(crate) struct FixedFile<'a> {
    /// The usual name for this kind of file, such as `metadata.xml`.
    pub(crate) name: &'static str,
    pub(crate) notes: Vec<&'a FixNote>,
}

pub(crate) fn fixed_files<'a>(parts: &[SetPart<'a>]) -> Vec<FixedFile<'a>> {
    let mut files = Vec::new();
    for part in parts {
        if let Description::Fixes { target, .. } = part.set.description {
            files.push(FixedFile {
                name: target.kind.file_name(),
                notes: part.steps().iter().flat_map(|step| &step.notes).collect(),
            });
        }
    }
    files
}

pub(crate) struct Topic {
    pub(crate) kind: &'static FixKind,
    /// The usual name for the files that this kind of fix has changed.
    pub(crate) file_name: &'static str,
    pub(crate) files: usize,
    /// The number of files in which this kind of fix is the most important.
    pub(crate) files_led: usize,
}

/// The topics, starting with the most important.
pub(crate) fn of(files: &[FixedFile]) -> Vec<Topic> {
    let mut topics: Vec<Topic> = Vec::new();
    for file in files {
        let mut kinds: Vec<&'static FixKind> = Vec::new();
        for note in &file.notes {
            if !kinds.contains(&note.kind) {
                kinds.push(note.kind);
            }
        }
        let leader = kinds.iter().copied().min_by_key(|kind| kind.rank);
        for kind in kinds {
            let files_led = usize::from(Some(kind) == leader);
            let Some(topic) = topics.iter_mut().find(|topic| topic.kind == kind) else {
                topics.push(Topic {
                    kind,
                    file_name: file.name,
                    files: 1,
                    files_led,
                });
                continue;
            };
            if topic.file_name != file.name {
                topic.file_name = "profile files";
            }
            topic.files += 1;
            topic.files_led += files_led;
        }
    }
    topics.sort_by_key(|topic| (topic.kind.rank, Reverse(topic.files)));
    topics
}
