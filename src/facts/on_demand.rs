//! What one repository and its masters say.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use foldhash::HashSet;
use jiff::civil::Date;

use super::cache::Cache;
use super::eclasses::Eclasses;
use super::flags::global::GlobalFlags;
use super::flags::implicit::ImplicitFlags;
use super::history::EntryOrigins;
use super::moves::Moves;
use super::packages::Packages;
use super::repositories::Repositories;
use super::repository::masters::{self, Masters};
use super::teams::herds::Herds;
use super::teams::members::Members;
use super::teams::projects::Projects;
use super::{FactsError, Notes, Repository, Sources, clock};
use crate::files::kind::is_hidden;
use crate::files::tree::{Tree, TreeKind};
use crate::store::{FileContent, Links, Store};
use crate::syntax::ebuild::Eclass;
use crate::syntax::mask::package_line::ProfileSyntax;

/// Which repositories have a package.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Holders {
    pub(crate) own: bool,
    pub(crate) master: bool,
}

/// Each kind of fact is read on first use.
pub(crate) struct Facts {
    /// The root of the tree, or the directory of files that are in no tree.
    pub(super) root: PathBuf,
    /// The path from the current directory to `root`.
    way_to_root: PathBuf,
    /// `None` outside a repository.
    pub(crate) own: Option<Repository>,
    pub(crate) masters: Masters,
    pub(crate) notes: Notes,
    pub(super) sources: Sources,
    projects: OnceLock<Result<Projects, FactsError>>,
    members: OnceLock<Result<Members, FactsError>>,
    herds: OnceLock<Result<Herds, FactsError>>,
    moves: OnceLock<Result<Moves, FactsError>>,
    packages: Packages,
    global_flags: OnceLock<Result<GlobalFlags, FactsError>>,
    implicit_flags: OnceLock<Result<ImplicitFlags, FactsError>>,
    pub(super) eclasses: Eclasses,
    pub(super) known_flags: Cache<Arc<HashSet<String>>>,
    entry_origins: OnceLock<Result<EntryOrigins, FactsError>>,
    today: OnceLock<Result<Date, FactsError>>,
}

impl Facts {
    pub(crate) fn load(
        store: &Arc<dyn Store>,
        tree: &Tree,
        sources: Sources,
    ) -> Result<Self, FactsError> {
        let notes = Notes::default();
        let mut own = None;
        if tree.kind == TreeKind::Repository {
            own = Some(Repository::open(Arc::clone(store), &tree.root, &notes)?);
        }
        let masters = masters::find(store, own.as_ref(), &sources, &notes)?;
        let packages = Packages::new(own.iter().chain(&masters.found).cloned().collect());
        let facts = Self {
            root: tree.root.clone(),
            way_to_root: way_to(&tree.root),
            entry_origins: OnceLock::new(),
            today: OnceLock::new(),
            own,
            masters,
            notes,
            sources,
            projects: OnceLock::new(),
            members: OnceLock::new(),
            herds: OnceLock::new(),
            moves: OnceLock::new(),
            packages,
            global_flags: OnceLock::new(),
            implicit_flags: OnceLock::new(),
            eclasses: Eclasses::default(),
            known_flags: Cache::default(),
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

    /// The own repository first, then the masters from the nearest.
    pub(crate) fn repositories(&self) -> impl DoubleEndedIterator<Item = &Repository> {
        self.origins().all()
    }

    pub(super) fn origins(&self) -> Repositories<'_> {
        Repositories {
            own: self.own.as_ref(),
            masters: &self.masters,
            sources: &self.sources,
            notes: &self.notes,
        }
    }

    /// Whether a package that we do not find really does not exist.
    pub(crate) fn sees_all_packages(&self) -> bool {
        self.origins().are_complete()
    }

    /// Call this when a finding says that something does not exist. It adds a note naming each master that was
    /// searched, since a master may be outdated or incomplete.
    pub(crate) fn note_masters(&self) {
        for master in &self.masters.found {
            self.notes.add(format!(
                "names were looked up in {}; if that copy is old or incomplete, sync it or pass \
                 another copy with --master PATH",
                master.describe_as_master()
            ));
        }
    }

    /// Turns `path`, which is relative to the root, into an argument for a command run in the current directory.
    pub(crate) fn operand(&self, path: &Path) -> String {
        match self.way_to_root.join(path).to_string_lossy() {
            text if text.is_empty() => ".".into(),
            text if text.starts_with('-') => format!("./{text}"),
            text => text.into(),
        }
    }

    /// Whether a command that is run in the current directory finds this repository by itself.
    pub(crate) fn holds_current_directory(&self) -> bool {
        self.own.is_some() && self.way_to_root.iter().all(|part| part == "..")
    }

    pub(crate) fn is_gentoo(&self) -> bool {
        self.own.as_ref().is_some_and(Repository::is_gentoo)
    }

    pub(crate) fn signs_commits(&self) -> bool {
        self.own.as_ref().is_some_and(|own| own.signs_commits)
    }

    pub(crate) fn signs_manifests(&self) -> bool {
        self.own.as_ref().is_some_and(|own| own.signs_manifests)
    }

    pub(crate) fn projects(&self) -> Result<&Projects, FactsError> {
        self.loaded(&self.projects, Projects::load)
    }

    pub(crate) fn members(&self) -> Result<&Members, FactsError> {
        self.loaded(&self.members, Members::load)
    }

    pub(crate) fn herds(&self) -> Result<&Herds, FactsError> {
        self.loaded(&self.herds, Herds::load)
    }

    pub(crate) fn moves(&self) -> Result<&Moves, FactsError> {
        self.loaded(&self.moves, Moves::load)
    }

    pub(crate) fn implicit_flags(&self) -> Result<&ImplicitFlags, FactsError> {
        self.loaded(&self.implicit_flags, ImplicitFlags::load)
    }

    pub(crate) fn global_flags(&self) -> Result<&GlobalFlags, FactsError> {
        self.loaded(&self.global_flags, GlobalFlags::load)
    }

    pub(super) fn entry_origins(&self) -> Result<&EntryOrigins, FactsError> {
        let origins = self
            .entry_origins
            .get_or_init(|| EntryOrigins::load(&self.root));
        origins.as_ref().map_err(Clone::clone)
    }

    /// The clock is read once, so that a run over midnight has one date.
    pub(crate) fn today(&self) -> Result<Date, FactsError> {
        self.today.get_or_init(clock::today).clone()
    }

    fn loaded<'a, T>(
        &self,
        cell: &'a OnceLock<Result<T, FactsError>>,
        load: fn(Repositories) -> Result<T, FactsError>,
    ) -> Result<&'a T, FactsError> {
        cell.get_or_init(|| load(self.origins()))
            .as_ref()
            .map_err(Clone::clone)
    }

    /// The versions of a package in the own repository, in any order. Empty outside a repository.
    pub(crate) fn own_versions(&self, package: &str) -> Result<Vec<String>, FactsError> {
        self.own
            .as_ref()
            .map_or(Ok(Vec::new()), |own| own.versions(package))
    }

    /// The name of a file in a package's directory that has the content of a `metadata.xml`.
    pub(crate) fn misnamed_metadata(&self, package: &str) -> Result<Option<String>, FactsError> {
        const START_LENGTH: usize = 4096;
        let Some(own) = &self.own else {
            return Ok(None);
        };
        let mut names: Vec<_> = own
            .list(package)?
            .into_iter()
            .map(|entry| entry.name)
            .collect();
        names.retain(|name| {
            !is_hidden(name)
                && Path::new(name)
                    .extension()
                    .is_none_or(|ending| ending != "ebuild")
        });
        names.sort();
        for name in names {
            let path = own.root.join(package).join(&name);
            let content = own
                .store
                .read(&path, START_LENGTH, Links::Follow)
                .map_err(|error| FactsError::unreadable(&path, &error))?;
            if let FileContent::Bytes(start) = content
                && memchr::memmem::find(&start, b"<pkgmetadata").is_some()
            {
                return Ok(Some(name.to_string_lossy().into()));
            }
        }
        Ok(None)
    }

    /// The syntax that package lines may use in the files of one profile directory.
    pub(crate) fn profile_syntax(&self, directory: &Path) -> Result<ProfileSyntax, FactsError> {
        match &self.own {
            Some(repository) => repository.profile_syntax(directory),
            None => Ok(ProfileSyntax::UNKNOWN),
        }
    }

    pub(crate) fn holders_of(&self, package: &str) -> Result<Holders, FactsError> {
        let mut holders = Holders {
            own: !self.own_versions(package)?.is_empty(),
            master: false,
        };
        for master in &self.masters.found {
            holders.master |= !master.versions(package)?.is_empty();
        }
        Ok(holders)
    }

    pub(crate) fn eclass(&self, name: &str) -> Option<Arc<Eclass>> {
        self.eclasses.named(name, self.origins())
    }

    /// The names of the eclasses in the repository and in its masters.
    pub(crate) fn eclass_names(&self) -> Result<BTreeSet<String>, FactsError> {
        let mut names = BTreeSet::new();
        for repository in self.repositories() {
            for entry in repository.list("eclass")? {
                names.extend(
                    entry
                        .name
                        .to_str()
                        .and_then(|file| file.strip_suffix(".eclass"))
                        .map(String::from),
                );
            }
        }
        Ok(names)
    }

    pub(crate) fn packages(&self) -> &Packages {
        &self.packages
    }
}

fn way_to(root: &Path) -> PathBuf {
    let relative = std::env::current_dir()
        .ok()
        .and_then(|here| pathdiff::diff_paths(root, here));
    relative.unwrap_or_else(|| root.into())
}
