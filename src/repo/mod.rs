//! Repositories: where they are, which of their files are ours, and the facts that rules ask about.

pub mod files;
pub mod git;
pub mod herds;
pub mod history;
mod layout;
mod masters;
mod moves;
mod packages;
pub mod projects;
pub mod tables;
pub mod target;
pub mod walk;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use herds::Herds;
pub use layout::Repository;
use moves::Moves;
use packages::Packages;
use projects::Projects;

/// A file of facts that cannot be used. It ends the run before anything is written.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct FactsError(String);

impl FactsError {
    fn at(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self(format!("{}: {cause}", path.display()))
    }
}

/// Addresses and herd names are compared without regard to letter case, or to a pasted no-break space at their ends.
pub fn fold(name: &str) -> Cow<'_, str> {
    if name
        .bytes()
        .any(|byte| byte.is_ascii_uppercase() || !byte.is_ascii())
    {
        name.trim().to_lowercase().into()
    } else {
        name.into()
    }
}

/// What the user says about where facts are.
#[derive(Debug, Default)]
pub struct Sources {
    /// From `--master`; each must exist.
    pub masters: Vec<PathBuf>,
    /// From the config file, which serves many machines, so these may be absent.
    pub possible_masters: Vec<PathBuf>,
    pub projects_xml: Vec<PathBuf>,
    pub herds_xml: Vec<PathBuf>,
}

/// Things worth telling the user once, however often they are met.
#[derive(Default)]
pub struct Notes(Mutex<BTreeSet<String>>);

impl Notes {
    pub fn add(&self, note: String) {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(note);
    }

    pub fn take(&self) -> BTreeSet<String> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn skipped_lines(&self, path: &Path, lines: &[usize], expected: &str) {
        if let Some(first) = lines.first() {
            self.add(format!(
                "{}:{first}: skipped {} line(s) that are not `{expected}`",
                path.display(),
                lines.len()
            ));
        }
    }
}

/// What one repository and its masters say. Each kind of fact is read on first use.
pub struct Facts {
    /// Nothing for a lone file.
    pub own: Option<Repository>,
    /// Nearest first.
    pub masters: Vec<Repository>,
    pub missing_masters: Vec<String>,
    pub notes: Notes,
    sources: Sources,
    projects: OnceLock<Result<Projects, FactsError>>,
    herds: OnceLock<Result<Herds, FactsError>>,
    moves: OnceLock<Result<Moves, FactsError>>,
    packages: Packages,
}

impl Facts {
    pub fn load(root: Option<&Path>, sources: Sources) -> Result<Self, FactsError> {
        let notes = Notes::default();
        let own = root
            .map(|root| Repository::open(root, &notes))
            .transpose()?;
        let (masters, missing_masters) = masters::find(own.as_ref(), &sources, &notes)?;
        let packages = Packages::new(
            own.iter()
                .chain(&masters)
                .map(|repository| repository.root.clone())
                .collect(),
        );
        let (projects, herds, moves) = Default::default();
        let facts = Self {
            own,
            masters,
            missing_masters,
            notes,
            sources,
            projects,
            herds,
            moves,
            packages,
        };
        // A file that the user named must not go unnoticed just because no rule came to need it.
        if !facts.sources.projects_xml.is_empty() {
            facts.projects()?;
        }
        if !facts.sources.herds_xml.is_empty() {
            facts.herds()?;
        }
        Ok(facts)
    }

    fn repositories(&self) -> impl DoubleEndedIterator<Item = &Repository> {
        self.own.iter().chain(&self.masters)
    }

    /// Whether a package that we do not find really does not exist.
    pub fn sees_all_packages(&self) -> bool {
        self.own.is_some() && self.missing_masters.is_empty()
    }

    pub fn is_gentoo(&self) -> bool {
        self.own.as_ref().is_some_and(Repository::is_gentoo)
    }

    pub fn signs_commits(&self) -> bool {
        self.own.as_ref().is_some_and(|own| own.signs_commits)
    }

    pub fn projects(&self) -> Result<&Projects, FactsError> {
        self.projects
            .get_or_init(|| Projects::load(self))
            .as_ref()
            .map_err(Clone::clone)
    }

    pub fn herds(&self) -> Result<&Herds, FactsError> {
        self.herds
            .get_or_init(|| Herds::load(self))
            .as_ref()
            .map_err(Clone::clone)
    }

    pub fn moves(&self) -> Result<&Moves, FactsError> {
        self.moves
            .get_or_init(|| Moves::load(self))
            .as_ref()
            .map_err(Clone::clone)
    }

    pub fn packages(&self) -> &Packages {
        &self.packages
    }
}
