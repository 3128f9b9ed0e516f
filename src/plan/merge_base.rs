//! For `--since`: a repository as it was before the branch.

use std::sync::Arc;

use crate::facts::{Fact, Facts};
use crate::rules::Rule;
use crate::settings::Settings;
use crate::store::Store;

pub(crate) struct MergeBase {
    pub(super) store: Arc<dyn Store>,
    pub(super) facts: Facts,
    pub(super) settings: Settings,
    pub(super) changed_facts: Vec<Fact>,
    /// Whether the config or the masters have changed, on which every rule depends.
    pub(super) changes_every_rule: bool,
}

impl MergeBase {
    /// Whether a rule may find something new in a file that has not changed.
    pub(super) fn affects(&self, rule: &Rule) -> bool {
        self.changes_every_rule || rule.reads_any(&self.changed_facts)
    }
}
