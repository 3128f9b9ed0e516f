//! Finds a repository's masters on this machine.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::io::ErrorKind;
use std::path::Path;
use std::sync::Arc;

use foldhash::HashSet;

use super::portage::Portage;
use crate::facts::{FactsError, Notes, Repository, Sources};
use crate::files::root;
use crate::store::{Disk, Store};

#[derive(Default)]
pub(crate) struct Masters {
    /// The masters that were found, starting with the nearest.
    pub(crate) found: Vec<Repository>,
    /// The names of the masters that were not found.
    pub(crate) missing: Vec<String>,
}

pub(crate) fn find(
    store: &Arc<dyn Store>,
    own: Option<&Repository>,
    sources: &Sources,
    notes: &Notes,
) -> Result<Masters, FactsError> {
    let mut search = Search {
        store,
        own,
        notes,
        given: Vec::new(),
        portage: OnceCell::new(),
        masters: Masters::default(),
        wanted: own
            .iter()
            .flat_map(|own| own.master_names.clone())
            .collect(),
        seen: own.iter().filter_map(|own| own.name.clone()).collect(),
    };
    for path in &sources.masters {
        let master = search.open(path)?.ok_or_else(|| not_a_master(path))?;
        search.given.push(master);
    }
    for path in &sources.possible_masters {
        let master = search.open(path)?;
        search.given.extend(master);
    }
    search.find_wanted()?;
    // A given repository that no `layout.conf` lists becomes a master too, unless a found master has its name.
    for extra in search.given.clone() {
        let is_copy = extra.name.is_some()
            && search
                .masters
                .found
                .iter()
                .any(|known| known.name == extra.name);
        if !is_copy {
            search.add(extra);
            search.find_wanted()?;
        }
    }
    Ok(search.masters)
}

fn not_a_master(path: &Path) -> FactsError {
    let problem = match path.try_exists() {
        Ok(false) => "this directory does not exist",
        _ => "cannot find profiles/repo_name here",
    };
    FactsError::unusable(
        path,
        format!("{problem}; pass the root of a repository to --master"),
    )
}

struct Search<'a> {
    store: &'a Arc<dyn Store>,
    own: Option<&'a Repository>,
    notes: &'a Notes,
    /// The repositories that `--master` and the config file name.
    given: Vec<Repository>,
    portage: OnceCell<Portage>,
    masters: Masters,
    /// The master names still to look for. `seen` has the names already handled, and the own repository's name.
    wanted: VecDeque<String>,
    seen: HashSet<String>,
}

impl Search<'_> {
    fn find_wanted(&mut self) -> Result<(), FactsError> {
        while let Some(name) = self.wanted.pop_front() {
            if !self.seen.insert(name.clone()) {
                continue;
            }
            match self.find_by_name(&name)? {
                Some(master) => self.add(master),
                None => self.masters.missing.push(name),
            }
        }
        Ok(())
    }

    fn add(&mut self, master: Repository) {
        let mut known = self.own.into_iter().chain(&self.masters.found);
        if known.all(|repository| repository.root != master.root) {
            self.wanted.extend(master.master_names.iter().cloned());
            self.masters.found.push(master);
        }
    }

    fn find_by_name(&self, name: &str) -> Result<Option<Repository>, FactsError> {
        let mut given = self.given.iter().filter(|given| !self.is_own(given));
        let named = given
            .clone()
            .find(|given| given.name.as_deref() == Some(name));
        if let Some(given) = named.or_else(|| given.find(|given| given.answers_to(name))) {
            return Ok(Some(given.clone()));
        }
        let portage = self.portage.get_or_init(|| Portage::read(self.notes));
        if let Some(location) = portage.location(name)
            && let Some(master) = self.open(&location)?
            && !self.is_own(&master)
        {
            return Ok(Some(master));
        }
        let mut guesses = portage.default_locations(name);
        if let Some(parent) = self.own.and_then(|own| own.root.parent()) {
            guesses.push(parent.join(name));
        }
        for guess in guesses {
            if let Some(master) = self.open(&guess)?
                && !self.is_own(&master)
                && (master.name.is_none() || master.answers_to(name))
            {
                return Ok(Some(master));
            }
        }
        Ok(None)
    }

    /// A fork may be in the place where its master is looked for, and still have the master's `repo_name`.
    fn is_own(&self, repository: &Repository) -> bool {
        self.own.is_some_and(|own| own.root == repository.root)
    }

    /// `None` if no repository is there.
    fn open(&self, path: &Path) -> Result<Option<Repository>, FactsError> {
        let root = match path.canonicalize() {
            Ok(root) => root,
            Err(error) => {
                if !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) {
                    self.notes.add(format!(
                        "cannot look for a master in {}: {error}",
                        path.display()
                    ));
                }
                return Ok(None);
            }
        };
        if !root::is_root(&root) {
            return Ok(None);
        }
        // A master that was copied into the work tree is in no commit, and is read from the disk.
        let is_in_store = root::is_root_in(&**self.store, &root)
            .map_err(|error| FactsError::unusable(&root, error))?;
        let store = if is_in_store {
            Arc::clone(self.store)
        } else {
            Arc::new(Disk)
        };
        Repository::open(store, &root, self.notes).map(Some)
    }
}
