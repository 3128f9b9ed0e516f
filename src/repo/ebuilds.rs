//! What a package's ebuilds say: from the `md5-cache` where that is current, else from their text.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::store::{FileContent, Links};
use super::{Facts, FactsError, Repository};
use crate::syntax::atom::is_category_name;
use crate::syntax::ebuild::{self, Eclass, Identity, MAX_SIZE, Values, cache};
use crate::syntax::version;
use crate::work::parallel::lock;

pub(crate) struct Ebuild {
    /// Empty if it cannot be read.
    pub source: String,
    pub values: Values,
}

/// Each eclass is read once.
#[derive(Default)]
pub(crate) struct Eclasses(Mutex<HashMap<String, Option<Arc<Eclass>>>>);

/// What cannot be read only makes the values unsure, and is no error.
enum Found {
    Bytes(Vec<u8>),
    Unreadable,
    Nothing,
}

fn read(repository: &Repository, path: &str) -> Found {
    match repository.store.read(
        &repository.root.join(Path::new(path)),
        MAX_SIZE,
        Links::Follow,
    ) {
        Ok(FileContent::Bytes(bytes)) if bytes.len() <= MAX_SIZE => Found::Bytes(bytes),
        // In a sparse checkout, it may be there and not checked out.
        Ok(FileContent::Missing) if repository.is_complete => Found::Nothing,
        _ => Found::Unreadable,
    }
}

impl Facts {
    /// The own repository's ebuilds of a package, the newest first.
    pub(crate) fn ebuilds(&self, qualified_name: &str) -> Result<Vec<Ebuild>, FactsError> {
        let Some((own, (category, package))) =
            self.own.as_ref().zip(qualified_name.split_once('/'))
        else {
            return Ok(Vec::new());
        };
        let versions = self.packages().versions(qualified_name)?;
        let mut ebuilds = Vec::new();
        for version in version::sorted(&versions).into_iter().rev() {
            ebuilds.push(self.read_ebuild(
                own,
                Identity {
                    category,
                    package,
                    version,
                },
            ));
        }
        Ok(ebuilds)
    }

    fn read_ebuild(&self, own: &Repository, identity: Identity) -> Ebuild {
        let Identity {
            category,
            package,
            version,
        } = identity;
        let name = format!("{package}-{}", version.as_str());
        let Found::Bytes(bytes) = read(own, &format!("{category}/{package}/{name}.ebuild")) else {
            return Ebuild {
                source: String::new(),
                values: Values::unsure(),
            };
        };
        let find_eclass = |name: &str| self.eclass(name);
        let mut cached = None;
        let mut is_live = false;
        if let Found::Bytes(entry) = read(own, &format!("metadata/md5-cache/{category}/{name}"))
            && let Ok(entry) = str::from_utf8(&entry)
        {
            cached = cache::read(entry, &bytes, &find_eclass);
            is_live = entry.contains("git-r3");
        }
        let source = String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into());
        let values = match cached {
            // The cache does not have that variable, which only a live ebuild uses.
            Some(cached) if is_live && source.contains("EGIT_REPO_URI") => Values {
                git_uri: ebuild::read(&source, identity, &find_eclass).git_uri,
                ..cached
            },
            Some(cached) => cached,
            None => ebuild::read(&source, identity, &find_eclass),
        };
        Ebuild { source, values }
    }

    fn eclass(&self, name: &str) -> Option<Arc<Eclass>> {
        let mut known = lock(&self.eclasses.0);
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

    /// The own repository's wins, and then that of the master that `layout.conf` lists last.
    fn read_eclass(&self, name: &str) -> Option<Eclass> {
        let own = self.own.as_ref()?;
        let listed = own.master_names.iter().rev().filter_map(|listed| {
            self.masters
                .found
                .iter()
                .find(|master| master.answers_to(listed))
        });
        for repository in [own].into_iter().chain(listed).chain(&self.masters.found) {
            match read(repository, &format!("eclass/{name}.eclass")) {
                Found::Bytes(bytes) => return Some(Eclass::new(name, bytes)),
                Found::Unreadable => return None,
                Found::Nothing => {}
            }
        }
        None
    }
}
