//! The packages that a change adds, removes or moves.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::Result;

use crate::files::kind::{METADATA_XML, has_ebuild_ending, package_name};
use crate::plan::RepoContext;

/// Which sides have a file.
#[derive(Clone, Copy)]
pub(super) struct Sides {
    pub(super) before: bool,
    pub(super) after: bool,
}

#[derive(Default)]
pub(super) struct PackageChanges {
    pub(super) removed: BTreeSet<String>,
    pub(super) added: BTreeSet<String>,
    /// From the old name to the new one.
    pub(super) moved: BTreeMap<String, String>,
}

/// A directory with such a file is a package.
fn makes_package(file: &Path) -> bool {
    file.ends_with(METADATA_XML) || has_ebuild_ending(file)
}

impl PackageChanges {
    /// `files` are all that differ, by their paths from the root.
    pub(super) fn of(repo: &RepoContext, files: &BTreeMap<&Path, Sides>) -> Result<Self> {
        let mut packages = BTreeMap::<&str, Sides>::new();
        for (path, sides) in files.iter().filter(|(path, _)| makes_package(path)) {
            if let Some(package) = path.parent().and_then(package_name) {
                let seen = packages.entry(package).or_insert(*sides);
                seen.before |= sides.before;
                seen.after |= sides.after;
            }
        }

        let mut changes = Self::default();
        for (package, sides) in packages
            .into_iter()
            .filter(|(_, sides)| sides.before != sides.after)
        {
            let entries = repo.store.list(&repo.tree.root.join(package))?;
            let mut paths = entries
                .iter()
                .map(|entry| Path::new(package).join(&entry.name));
            if !paths.any(|path| makes_package(&path) && !files.contains_key(path.as_path())) {
                if sides.before {
                    &mut changes.removed
                } else {
                    &mut changes.added
                }
                .insert(package.into());
            }
        }
        for old in changes.removed.clone() {
            if let Some(new) = repo.facts.moves()?.replay(&old)
                && changes.added.remove(new)
            {
                changes.removed.remove(&old);
                changes.moved.insert(old, new.into());
            }
        }
        Ok(changes)
    }
}
