//! A third of the files of `::gentoo` equal another byte for byte, so a clean one spares its twins
//! the work.

use foldhash::HashSet;

use crate::engine::Outcome;

/// Larger files seldom have a twin.
const MAX_SIZE: usize = 450;

/// Contents in which one repository's selected rules find nothing, in whichever package they stand.
#[derive(Default)]
pub(super) struct CleanFiles(HashSet<Vec<u8>>);

impl CleanFiles {
    pub(super) fn contains(&self, content: &[u8]) -> bool {
        content.len() <= MAX_SIZE && self.0.contains(content)
    }

    pub(super) fn learn(&mut self, content: &[u8], outcome: &Outcome) {
        let is_clean =
            outcome.rewritten.is_none() && outcome.fixed.is_empty() && outcome.remaining.is_empty();
        if is_clean && !outcome.depends_on_path && content.len() <= MAX_SIZE {
            self.0.insert(content.into());
        }
    }
}
