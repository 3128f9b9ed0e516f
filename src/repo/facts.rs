//! What one repository and its masters say.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::ebuilds::Eclasses;
use super::flags::GlobalFlags;
use super::herds::Herds;
use super::masters::{self, Masters};
use super::moves::Moves;
use super::packages::Packages;
use super::projects::Projects;
use super::store::Store;
use super::{FactsError, Notes, Repository};

/// What the user says about where facts are.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sources {
    /// From `--master`; each must exist.
    pub masters: Vec<PathBuf>,
    /// From the config file, which serves many machines, so these may be absent.
    pub possible_masters: Vec<PathBuf>,
    pub projects_xml: Vec<PathBuf>,
    pub herds_xml: Vec<PathBuf>,
}

/// Each kind of fact is read on first use.
pub(crate) struct Facts {
    /// `None` for a lone file.
    pub own: Option<Repository>,
    pub masters: Masters,
    pub notes: Notes,
    pub(super) sources: Sources,
    projects: OnceLock<Result<Projects, FactsError>>,
    herds: OnceLock<Result<Herds, FactsError>>,
    moves: OnceLock<Result<Moves, FactsError>>,
    packages: Packages,
    global_flags: OnceLock<Result<GlobalFlags, FactsError>>,
    pub(super) eclasses: Eclasses,
}

impl Facts {
    pub(crate) fn load(
        store: &Arc<dyn Store>,
        root: Option<&Path>,
        sources: Sources,
    ) -> Result<Self, FactsError> {
        let notes = Notes::default();
        let own = match root {
            Some(root) => Some(Repository::open(Arc::clone(store), root, &notes)?),
            None => None,
        };
        let masters = masters::find(store, own.as_ref(), &sources, &notes)?;
        let packages = Packages::new(own.iter().chain(&masters.found).cloned().collect());
        let facts = Self {
            own,
            masters,
            notes,
            sources,
            projects: OnceLock::new(),
            herds: OnceLock::new(),
            moves: OnceLock::new(),
            packages,
            global_flags: OnceLock::new(),
            eclasses: Eclasses::default(),
        };
        // A file that the user named must be checked even if no rule comes to need it.
        if !facts.sources.projects_xml.is_empty() {
            facts.projects()?;
        }
        if !facts.sources.herds_xml.is_empty() {
            facts.herds()?;
        }
        Ok(facts)
    }

    /// The own one first, then the masters from the nearest.
    pub(crate) fn repositories(&self) -> impl DoubleEndedIterator<Item = &Repository> {
        self.own.iter().chain(&self.masters.found)
    }

    /// Whether a package that we do not find really does not exist.
    pub(crate) fn sees_all_packages(&self) -> bool {
        self.own.is_some()
            && self.masters.missing.is_empty()
            && self.repositories().all(|repository| repository.is_complete)
    }

    /// For when something is called nonexistent: a master may be old, or only half there.
    pub(crate) fn note_masters(&self) {
        for master in &self.masters.found {
            self.notes.add(format!(
                "what exists was judged by {}; if that is not whole and current, update it or give another with --master PATH",
                master.describe_as_master()
            ));
        }
    }

    pub(crate) fn is_gentoo(&self) -> bool {
        self.own.as_ref().is_some_and(Repository::is_gentoo)
    }

    pub(crate) fn signs_commits(&self) -> bool {
        self.own.as_ref().is_some_and(|own| own.signs_commits)
    }

    pub(crate) fn projects(&self) -> Result<&Projects, FactsError> {
        self.projects
            .get_or_init(|| Projects::load(self))
            .as_ref()
            .map_err(Clone::clone)
    }

    pub(crate) fn herds(&self) -> Result<&Herds, FactsError> {
        self.herds
            .get_or_init(|| Herds::load(self))
            .as_ref()
            .map_err(Clone::clone)
    }

    pub(crate) fn moves(&self) -> Result<&Moves, FactsError> {
        self.moves
            .get_or_init(|| Moves::load(self))
            .as_ref()
            .map_err(Clone::clone)
    }

    pub(crate) fn global_flags(&self) -> Result<&GlobalFlags, FactsError> {
        self.global_flags
            .get_or_init(|| GlobalFlags::load(self))
            .as_ref()
            .map_err(Clone::clone)
    }

    pub(crate) fn packages(&self) -> &Packages {
        &self.packages
    }
}
