//! Which packages and categories exist. Each name is looked up in the store only when needed, and only once.
//! Callers must pass valid names, so that no path can lead out of the repository.

use std::sync::{Arc, OnceLock};

use foldhash::HashSet;

use super::cache::Cache;
use super::sources::CATEGORIES;
use super::{FactsError, Repository};
use crate::files::kind::is_category;
use crate::messages::suggest;
use crate::syntax::atom::{Atom, is_account, is_category_name, is_package_name};
use crate::syntax::conf::numbered_lines;
use crate::syntax::version;
use crate::syntax::version::Version;

type Answer<T> = Result<T, FactsError>;

/// The package directories of one repository.
struct Directories {
    repository: Repository,
    categories: OnceLock<Answer<Vec<String>>>,
}

impl Directories {
    /// The names in a directory. Names that are not UTF-8 are invalid, and are skipped.
    fn names_in(&self, directory: &str) -> Answer<Vec<String>> {
        let entries = self.repository.list(directory)?;
        Ok(entries
            .into_iter()
            .filter_map(|entry| entry.name.into_string().ok())
            .collect())
    }

    fn has_ebuild(&self, package: &str) -> Answer<bool> {
        let Repository { store, root, .. } = &self.repository;
        let directory = root.join(package);
        store
            .has_name_ending_in(&directory, ".ebuild")
            .map_err(|error| FactsError::unreadable(&directory, &error))
    }

    fn has_package_in(&self, category: &str) -> Answer<bool> {
        for package in self.names_in(category)? {
            if self.has_ebuild(&format!("{category}/{package}"))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn categories(&self) -> Answer<&Vec<String>> {
        let categories = self.categories.get_or_init(|| {
            let mut names = self.names_in("")?;
            // A repository on its own partition has `lost+found`, which only root may read.
            names.retain(|name| {
                is_category(name.as_ref()) && is_category_name(name) && name != "lost+found"
            });
            Ok(names)
        });
        categories.as_ref().map_err(Clone::clone)
    }

    /// The paths `category/name` that exist in any category, whether or not they are packages.
    fn entries_named(&self, name: &str) -> Answer<Vec<String>> {
        let candidates: Vec<String> = self
            .categories()?
            .iter()
            .map(|category| format!("{category}/{name}"))
            .collect();
        let Repository { store, root, .. } = &self.repository;
        store
            .existing(root, candidates)
            .map_err(|error| FactsError::unreadable(root, &error))
    }
}

#[derive(Default)]
pub(crate) struct Packages {
    /// The own repository first.
    repositories: Vec<Directories>,
    exists: Cache<bool>,
    category_is_used: Cache<bool>,
    by_bare_name: Cache<Vec<String>>,
    names_by_category: Cache<Arc<suggest::NameList>>,
    all_versions: Cache<Arc<Vec<String>>>,
    listed_categories: OnceLock<Answer<HashSet<String>>>,
}

impl Packages {
    pub(super) fn new(repositories: Vec<Repository>) -> Self {
        let directories = |repository| Directories {
            repository,
            categories: OnceLock::new(),
        };
        Self {
            repositories: repositories.into_iter().map(directories).collect(),
            ..Self::default()
        }
    }

    pub(crate) fn exists(&self, qualified_name: &str) -> Answer<bool> {
        self.exists.get(qualified_name, || {
            self.in_any(|directories| directories.has_ebuild(qualified_name))
        })
    }

    /// The names in `profiles/categories` of the repository and its masters.
    pub(crate) fn listed_categories(&self) -> Answer<&HashSet<String>> {
        self.listed_categories
            .get_or_init(|| self.read_categories())
            .as_ref()
            .map_err(Clone::clone)
    }

    pub(crate) fn category_exists(&self, name: &str) -> Answer<bool> {
        if self.listed_categories()?.contains(name) {
            return Ok(true);
        }
        self.category_is_used.get(name, || {
            self.in_any(|directories| directories.has_package_in(name))
        })
    }

    fn in_any(&self, holds: impl Fn(&Directories) -> Answer<bool>) -> Answer<bool> {
        for directories in &self.repositories {
            if holds(directories)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn read_categories(&self) -> Answer<HashSet<String>> {
        let mut categories = HashSet::default();
        for directories in &self.repositories {
            let text = directories.repository.read_text(CATEGORIES)?;
            for (_, line) in numbered_lines(&text) {
                categories.extend(line.split_whitespace().next().map(String::from));
            }
        }
        Ok(categories)
    }

    /// The qualified names of the packages that have this name, sorted.
    pub(crate) fn named(&self, bare_name: &str) -> Answer<Vec<String>> {
        self.by_bare_name.get(bare_name, || {
            let mut found = Vec::new();
            for directories in &self.repositories {
                for candidate in directories.entries_named(bare_name)? {
                    if directories.has_ebuild(&candidate)? {
                        found.push(candidate);
                    }
                }
            }
            found.sort();
            found.dedup();
            Ok(found)
        })
    }

    /// The package that a mistyped name may have meant: the same name in another category, or else a similar name
    /// in the same category.
    pub(crate) fn similar(&self, qualified_name: &str) -> Answer<Option<String>> {
        let Some((category, package)) = qualified_name.split_once('/') else {
            return Ok(None);
        };
        if let Some(namesake) = self
            .named(package)?
            .into_iter()
            .find(|name| is_account(name) == is_account(qualified_name))
        {
            return Ok(Some(namesake));
        }
        let neighbours = self.names_by_category.get(category, || {
            let mut names = Vec::new();
            for directories in &self.repositories {
                names.extend(directories.names_in(category)?);
            }
            names.retain(|name| is_package_name(name));
            Ok(Arc::new(suggest::NameList::of(names.into_iter())))
        })?;
        let Some(closest) = neighbours.closest_other(package) else {
            return Ok(None);
        };
        let closest = format!("{category}/{closest}");
        Ok(self.exists(&closest)?.then_some(closest))
    }

    /// Whether the repository or a master has an ebuild whose version matches `atom`. Slots are ignored.
    pub(crate) fn has_match(&self, atom: &Atom) -> Answer<bool> {
        let sorted = self.all_versions.get(atom.name, || {
            let mut texts = Vec::new();
            for directories in &self.repositories {
                texts.extend(directories.repository.versions(atom.name)?);
            }
            Ok(Arc::new(
                version::sorted(&texts)
                    .iter()
                    .map(|version| version.as_str().into())
                    .collect(),
            ))
        })?;
        Ok(!atom
            .admitted_among(&sorted, |text| Version::parse(text))
            .is_empty())
    }
}
