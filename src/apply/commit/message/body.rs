//! The list of changes in a message.

use foldhash::HashSet;

use super::summary;
use super::topics::{FixedFile, Topic};
use crate::messages::{printable, shorten, wrapped};

pub(super) const WIDTH: usize = 72;
const MAX_ITEMS: usize = 40;

/// Lists each fix with its details if the commit has one file, or else how many files each kind of fix
/// changed. `None` if the list would only repeat `summary`.
pub(crate) fn of(
    files: &[FixedFile],
    manifests: usize,
    topics: &[Topic],
    summary: &str,
) -> Option<String> {
    let mut items = match files {
        [only] => fixes_of(only, topics),
        _ => topics.iter().map(count_of).collect(),
    };
    if let [topic] = topics
        && items == [topic.kind.summary]
        && summary == summary::full_text(topic.kind, topic.file_name)
    {
        return None;
    }
    if items == [summary] {
        items.clear();
    }
    if items.len() > MAX_ITEMS {
        let more = items.split_off(MAX_ITEMS).len();
        items.push(format!("and {more} more"));
    }
    match manifests {
        0 => {}
        1 => items.push("update the Manifest".into()),
        _ => items.push("update the Manifests".into()),
    }
    let bullets: Vec<String> = items
        .iter()
        .map(|item| bullet(&printable::text(item)))
        .collect();
    (!bullets.is_empty()).then(|| bullets.join("\n"))
}

fn fixes_of(file: &FixedFile, topics: &[Topic]) -> Vec<String> {
    let mut items = Vec::new();
    let mut seen = HashSet::default();
    for topic in topics {
        for note in &file.notes {
            if note.kind == topic.kind && seen.insert(note.text()) {
                items.push(shorten(note.text().to_owned().into()).into_owned());
            }
        }
    }
    items
}

fn count_of(topic: &Topic) -> String {
    let text = summary::full_text(topic.kind, topic.file_name);
    format!("{text} ({})", printable::count(topic.files, "file"))
}

/// Continuation lines are indented, so that git cannot mistake a user's text for a trailer.
pub(super) fn bullet(text: &str) -> String {
    format!("- {}", wrapped(text, WIDTH - "- ".len()).join("\n  "))
}
