//! Which packages and categories exist. The disk is asked only about names that come up, and once for each.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{OnceLock, PoisonError, RwLock};

use rustix::fs::AtFlags;

use super::{FactsError, files, target};
use crate::syntax::atom::is_category_name;
use crate::syntax::conf::numbered_lines;

/// Trying this many names in every category costs about as much as listing the categories once.
const PROBES_PER_LISTING: usize = 32;

#[derive(Default)]
struct Answers<T>(RwLock<HashMap<String, T>>);

impl<T: Clone> Answers<T> {
    fn count(&self) -> usize {
        self.0.read().unwrap_or_else(PoisonError::into_inner).len()
    }

    fn get(&self, name: &str, ask: impl FnOnce() -> T) -> T {
        let known = self
            .0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(name)
            .cloned();
        known.unwrap_or_else(|| {
            let answer = ask();
            self.0
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(name.into(), answer.clone());
            answer
        })
    }
}

#[derive(Default)]
pub struct Packages {
    /// The repository's own root first.
    roots: Vec<PathBuf>,
    exists: Answers<bool>,
    holds_packages: Answers<bool>,
    by_bare_name: Answers<Vec<String>>,
    /// The category directories of each root.
    directories: OnceLock<Vec<Vec<String>>>,
    /// Every `category/entry`, once many names have been asked for.
    listing: OnceLock<HashSet<String>>,
    listed_categories: OnceLock<Result<BTreeSet<String>, FactsError>>,
}

fn entry_names(directory: &Path) -> impl Iterator<Item = String> + use<> {
    std::fs::read_dir(directory)
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok())
}

fn has_ebuild(directory: &Path) -> bool {
    match std::fs::read_dir(directory) {
        Ok(entries) => entries
            .flatten()
            .any(|entry| entry.file_name().as_encoded_bytes().ends_with(b".ebuild")),
        // What we may not look into is not called nonexistent.
        Err(error) => error.kind() == std::io::ErrorKind::PermissionDenied,
    }
}

/// Every name given to these must be valid, so that it cannot lead out of the repository.
impl Packages {
    pub(super) fn new(roots: Vec<PathBuf>) -> Self {
        Self {
            roots,
            ..Self::default()
        }
    }

    pub fn exists(&self, qualified_name: &str) -> bool {
        self.exists.get(qualified_name, || {
            self.roots
                .iter()
                .any(|root| has_ebuild(&root.join(qualified_name)))
        })
    }

    pub fn category_exists(&self, name: &str) -> Result<bool, FactsError> {
        let listed = self
            .listed_categories
            .get_or_init(|| self.read_categories())
            .as_ref()
            .map_err(Clone::clone)?;
        let holds_package = |directory: PathBuf| {
            entry_names(&directory).any(|package| has_ebuild(&directory.join(package)))
        };
        Ok(listed.contains(name)
            || self.holds_packages.get(name, || {
                self.roots
                    .iter()
                    .map(|root| root.join(name))
                    .any(holds_package)
            }))
    }

    fn read_categories(&self) -> Result<BTreeSet<String>, FactsError> {
        let mut categories = BTreeSet::new();
        for root in &self.roots {
            let text = files::read_text(&root.join("profiles/categories"))?.unwrap_or_default();
            categories.extend(
                numbered_lines(&text)
                    .filter_map(|(_, line)| line.split_whitespace().next())
                    .map(str::to_owned),
            );
        }
        Ok(categories)
    }

    /// The qualified names of the packages that have this name, sorted.
    pub fn named(&self, bare_name: &str) -> Vec<String> {
        let is_category =
            |name: &String| target::is_category(name.as_ref()) && is_category_name(name);
        let categories = self.directories.get_or_init(|| {
            self.roots
                .iter()
                .map(|root| entry_names(root).filter(is_category).collect())
                .collect()
        });
        let by_root = || self.roots.iter().zip(categories);
        let list = |root: &Path, category| {
            entry_names(&root.join(category)).map(move |package| format!("{category}/{package}"))
        };
        let list_all = || {
            by_root()
                .flat_map(|(root, categories)| {
                    categories
                        .iter()
                        .flat_map(move |category: &String| list(root, category))
                })
                .collect()
        };
        self.by_bare_name.get(bare_name, || {
            let listing = (self.by_bare_name.count() >= PROBES_PER_LISTING)
                .then(|| self.listing.get_or_init(list_all));
            let mut found = BTreeSet::new();
            for (root, categories) in by_root() {
                // Nearly all of these fail, and do so soonest from an open directory.
                let Ok(directory) = std::fs::File::open(root) else {
                    continue;
                };
                let is_there = |name: &String| match listing {
                    Some(all) => all.contains(name),
                    None => rustix::fs::statat(&directory, name, AtFlags::empty()).is_ok(),
                };
                let candidates = categories
                    .iter()
                    .map(|category| format!("{category}/{bare_name}"))
                    .filter(is_there);
                found.extend(candidates.filter(|name| has_ebuild(&root.join(name))));
            }
            found.into_iter().collect()
        })
    }

    /// The versions that the repository's own ebuilds of a package are named for, sorted as text.
    pub fn versions(&self, qualified_name: &str) -> Vec<String> {
        let package = qualified_name.rsplit('/').next().unwrap_or_default();
        let version = |file: String| {
            Some(
                file.strip_prefix(package)?
                    .strip_prefix('-')?
                    .strip_suffix(".ebuild")?
                    .to_owned(),
            )
        };
        let mut versions: Vec<_> = self
            .roots
            .iter()
            .take(1)
            .flat_map(|root| entry_names(&root.join(qualified_name)))
            .filter_map(version)
            .collect();
        versions.sort();
        versions
    }
}
