//! Finds an eclass in the repository or its masters.

use std::sync::{Arc, Mutex};

use foldhash::HashMap;

use super::code::{Code, read};
use super::repositories::Repositories;
use crate::parallel::threads::lock;
use crate::syntax::atom::is_category_name;
use crate::syntax::ebuild::{Eclass, cache};

/// Each eclass is read once.
#[derive(Default)]
pub(crate) struct Eclasses {
    by_name: Mutex<HashMap<String, Option<Arc<Eclass>>>>,
    /// Whether each list of eclass checksums in the `md5-cache` is current. Thousands of entries share a list.
    are_current: Mutex<HashMap<String, bool>>,
}

impl Eclasses {
    pub(super) fn named(&self, name: &str, repositories: Repositories) -> Option<Arc<Eclass>> {
        let mut known = lock(&self.by_name);
        if let Some(eclass) = known.get(name) {
            return eclass.clone();
        }
        // A valid name cannot lead out of the directory.
        if !is_category_name(name) {
            return None;
        }
        let eclass = Self::find(name, repositories).map(Arc::new);
        known.insert(name.into(), eclass.clone());
        eclass
    }

    pub(super) fn are_current_in(
        &self,
        entry: &cache::CacheEntry,
        repositories: Repositories,
    ) -> bool {
        if let Some(&known) = lock(&self.are_current).get(entry.eclasses) {
            return known;
        }
        let are_current = entry.has_current_eclasses(&|name| self.named(name, repositories));
        lock(&self.are_current).insert(entry.eclasses.into(), are_current);
        are_current
    }

    /// The own repository's eclass takes priority, then that of the master which `layout.conf` lists last.
    fn find(name: &str, repositories: Repositories) -> Option<Eclass> {
        let own = repositories.own?;
        let listed = own.master_names.iter().rev().map(|listed| {
            repositories
                .masters
                .found
                .iter()
                .find(|master| master.answers_to(listed))
        });
        let missing = repositories.masters.missing.iter().map(|_| None);
        let in_order = [Some(own)]
            .into_iter()
            .chain(listed)
            .chain(missing)
            .chain(repositories.masters.found.iter().map(Some));
        for repository in in_order {
            // Stop at a missing master: it may have the eclass, which would override the repositories that follow.
            let repository = repository?;
            match read(
                &*repository.store,
                repository,
                &format!("eclass/{name}.eclass"),
            ) {
                Code::Bytes(bytes) => {
                    return Some(Eclass::new(name, bytes).in_repository(&repository.root));
                }
                Code::Unreadable => return None,
                Code::Nothing => {}
            }
        }
        None
    }
}
