//! The first line of a message, after its prefix. It names a loss of maintainers, or else what
//! happened to most of the files.

use std::cmp::Reverse;

use super::topics::{FixedFile, Topic};
use crate::fix::{FixKind, Rank};
use crate::messages::printable;

/// The fallback summary, for a package whose name takes nearly the whole line.
pub(crate) const SHORTEST: &str = "fix";

pub(super) const SUMMARY_WIDTH: usize = 69;

const AND_OTHERS: &str = ", among other fixes";

/// `files` is the number of files in the commit. `room` is the number of characters that the summary may have.
pub(crate) fn of(topics: &[Topic], files: usize, room: usize) -> String {
    let (cosmetic, meaningful): (Vec<&Topic>, Vec<&Topic>) = topics
        .iter()
        .partition(|topic| topic.kind.rank == Rank::Cosmetic);
    let cosmetic_files: usize = cosmetic.iter().map(|topic| topic.files_led).sum();
    let leader = meaningful
        .iter()
        .min_by_key(|topic| Reverse(topic.files_led));
    let loss = topics
        .first()
        .filter(|topic| topic.kind.rank <= Rank::DroppedHerd);
    let mut candidates = match (loss, leader) {
        (Some(loss), _) => for_meaningful(loss, files),
        (None, Some(leader)) if 2 * cosmetic_files <= files => for_meaningful(leader, files),
        _ => for_cosmetic(&cosmetic, !meaningful.is_empty()),
    };
    if let Some(first) = topics.first() {
        candidates.push(format!("update {}", first.file_name));
    }
    candidates.push("fix metadata".into());
    let fitting = candidates
        .into_iter()
        .find(|text| text.chars().count() <= room);
    fitting.unwrap_or_else(|| SHORTEST.into())
}

/// A summary that is the text of the fix's own note, such as "mask app-misc/demo".
pub(crate) fn of_detail(files: &[FixedFile], room: usize) -> Option<String> {
    let mut notes = files.iter().flat_map(|file| &file.notes);
    let first = notes.next().filter(|note| note.kind.is_named_by_detail)?;
    let text = printable::text(first.text());
    let room = room_for(&text, room);
    (notes.all(|note| note.text() == first.text()) && text.chars().count() <= room)
        .then(|| text.into())
}

/// A summary that names a package gets the full width, so that the name is not cut. pkgcheck does not
/// count the prefix, so it accepts the longer line.
pub(super) fn room_for(summary: &str, room: usize) -> usize {
    if summary.contains('/') {
        SUMMARY_WIDTH
    } else {
        room
    }
}

/// The summary of `kind`, followed by "in" and `file_name` if the summary is unclear without the file.
pub(crate) fn full_text(kind: &FixKind, file_name: &str) -> String {
    if kind.needs_file_name {
        format!("{} in {file_name}", kind.summary)
    } else {
        kind.summary.into()
    }
}

/// The possible summaries, starting with the best.
fn for_meaningful(leader: &Topic, files: usize) -> Vec<String> {
    let mut candidates = vec![full_text(leader.kind, leader.file_name)];
    candidates.extend(leader.kind.short_summary.map(String::from));
    if leader.files < files {
        for candidate in &mut candidates {
            candidate.push_str(AND_OTHERS);
        }
    }
    candidates
}

fn for_cosmetic(topics: &[&Topic], has_other_fixes: bool) -> Vec<String> {
    let Some(commonest) = topics.first() else {
        return Vec::new();
    };
    let file_name = commonest.file_name;
    let mut candidates = Vec::new();
    if topics.len() == 1 {
        candidates.push(full_text(commonest.kind, file_name));
    }
    if let Some(group) = commonest.kind.group
        && topics.iter().all(|topic| topic.kind.group == Some(group))
    {
        candidates.push(full_text(group, file_name));
    }
    candidates.push(format!("tidy {file_name}"));
    if has_other_fixes || topics.iter().any(|topic| topic.file_name != file_name) {
        for candidate in &mut candidates {
            candidate.push_str(AND_OTHERS);
        }
    }
    candidates
}
