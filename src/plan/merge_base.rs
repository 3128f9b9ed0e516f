//! For `--since`: a repository as it was before the branch.

use std::path::PathBuf;
use std::sync::{Arc, Once};

use foldhash::{HashMap, HashSet};

use crate::facts::{Fact, Facts};
use crate::git::Difference;
use crate::rules::Rule;
use crate::settings::Settings;
use crate::store::Store;

pub(crate) struct MergeBase {
    pub(super) store: Arc<dyn Store>,
    pub(super) facts: Facts,
    pub(super) settings: Settings,
    /// The files that differ from this base, by their paths from the root.
    pub(super) changed: HashSet<PathBuf>,
    /// Maps the directory of a moved package to its directory in this base.
    pub(super) former_packages: HashMap<PathBuf, PathBuf>,
    pub(super) difference: Arc<Difference>,
    /// Set once a file of this base could not be used.
    pub(super) has_failed: Once,
    pub(super) changed_facts: Vec<Fact>,
    /// Whether the config or the masters have changed, on which every rule depends.
    pub(super) changes_every_rule: bool,
}

/// Adds a note if the old findings are unknown because a partial clone lacks the old blobs.
pub(super) fn note_unfetched(difference: &Difference, facts: &Facts) {
    if difference.lacks_old_blobs() {
        let cause = difference.unfetched_blobs();
        facts
            .notes
            .add(format!("old findings are reported too, because {cause}"));
    }
}

impl MergeBase {
    /// Whether a rule may find something new in a file that has not changed.
    pub(super) fn affects(&self, rule: &Rule) -> bool {
        self.changes_every_rule || rule.reads_any(&self.changed_facts)
    }
}
