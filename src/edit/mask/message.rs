//! What the edits of a mask put into their commit messages.

use crate::plan::{BugTrailer, Proposal, TrailerKind};

/// Lists packages or flags for a commit's subject line: all `names` if they fit, otherwise "FIRST and N more".
pub(super) fn named_briefly(names: &[impl AsRef<str>]) -> String {
    const ROOM: usize = 48;
    // More names than this cannot fit, however short they are.
    let shown: Vec<&str> = names.iter().take(ROOM).map(AsRef::as_ref).collect();
    let all = shown.join(", ");
    match shown[..] {
        [first, _, ..] if all.len() > ROOM => format!("{first} and {} more", names.len() - 1),
        _ => all,
    }
}

pub(super) fn add_bug_trailers(proposal: &mut Proposal, bugs: &[u32]) {
    for set in &mut proposal.sets {
        set.bugs.extend(bugs.iter().map(|&bug| BugTrailer {
            kind: TrailerKind::Bug,
            number: bug as usize,
        }));
    }
}
