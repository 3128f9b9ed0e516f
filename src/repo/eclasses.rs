//! Finds an eclass in the repository or its masters.

use std::sync::{Arc, Mutex};

use foldhash::HashMap;

use super::Facts;
use super::ebuilds::{Found, read};
use crate::syntax::atom::is_category_name;
use crate::syntax::ebuild::{Eclass, cache};
use crate::work::threads::lock;

/// Each eclass is read once.
#[derive(Default)]
pub(crate) struct Eclasses {
    by_name: Mutex<HashMap<String, Option<Arc<Eclass>>>>,
    /// Whether each list of checksums in the cache holds. Thousands of entries have the same one.
    are_current: Mutex<HashMap<String, bool>>,
}

impl Facts {
    pub(crate) fn eclass(&self, name: &str) -> Option<Arc<Eclass>> {
        let mut known = lock(&self.eclasses.by_name);
        if let Some(eclass) = known.get(name) {
            return eclass.clone();
        }
        // A valid name cannot lead out of the directory.
        if !is_category_name(name) {
            return None;
        }
        let eclass = self.read_eclass(name).map(Arc::new);
        known.insert(name.into(), eclass.clone());
        eclass
    }

    pub(super) fn has_current_eclasses(&self, entry: &cache::Entry) -> bool {
        if let Some(&known) = lock(&self.eclasses.are_current).get(entry.eclasses) {
            return known;
        }
        let are_current = entry.has_current_eclasses(&|name| self.eclass(name));
        lock(&self.eclasses.are_current).insert(entry.eclasses.into(), are_current);
        are_current
    }

    /// The own repository's wins, and then that of the master that `layout.conf` lists last.
    fn read_eclass(&self, name: &str) -> Option<Eclass> {
        let own = self.own.as_ref()?;
        let listed = own.master_names.iter().rev().map(|listed| {
            self.masters
                .found
                .iter()
                .find(|master| master.answers_to(listed))
        });
        let missing = self.masters.missing.iter().map(|_| None);
        let in_order = [Some(own)]
            .into_iter()
            .chain(listed)
            .chain(missing)
            .chain(self.masters.found.iter().map(Some));
        for repository in in_order {
            // A missing master may have the eclass, and would override those that follow.
            let repository = repository?;
            match read(
                &*repository.store,
                repository,
                &format!("eclass/{name}.eclass"),
            ) {
                Found::Bytes(bytes) => return Some(Eclass::new(name, bytes)),
                Found::Unreadable => return None,
                Found::Nothing => {}
            }
        }
        None
    }
}
