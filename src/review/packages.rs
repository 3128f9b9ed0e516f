//! The packages that a change adds, removes or moves.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::Result;
use foldhash::HashMap;

use super::rows::{Effect, RowKind};
use crate::files::kind::{METADATA_XML, has_ebuild_ending, package_name};
use crate::git::ChangedFile;
use crate::plan::RepoContext;
use crate::store::{Disk, Store};

/// Which sides have one of a package's changed files.
#[derive(Default)]
struct Sides {
    before: bool,
    after: bool,
}

#[derive(Default)]
pub(super) struct PackageChanges {
    pub(super) removed: BTreeSet<String>,
    pub(super) added: BTreeSet<String>,
    /// From the old name to the new one.
    pub(super) moved: BTreeMap<String, String>,
    /// The same moves, from the new name to the old one.
    former_names: BTreeMap<String, String>,
}

/// A directory with such a file is a package.
fn makes_package(file: &Path) -> bool {
    file.ends_with(METADATA_XML) || has_ebuild_ending(file)
}

impl PackageChanges {
    /// `files` are all that differ, by their paths from the root.
    pub(super) fn of(repo: &RepoContext, files: &HashMap<&Path, &ChangedFile>) -> Result<Self> {
        let mut packages = BTreeMap::<&str, Sides>::new();
        for (path, file) in files.iter().filter(|(path, _)| makes_package(path)) {
            if let Some(package) = path.parent().and_then(package_name) {
                let sides = packages.entry(package).or_default();
                sides.before |= file.existed();
                sides.after |= !file.is_added_or_deleted || Disk.mode(&file.path)?.is_some();
            }
        }
        packages.retain(|_, sides| sides.before != sides.after);

        let mut changes = Self::default();
        for (package, sides) in packages {
            let entries = repo.store.list(&repo.tree.root.join(package))?;
            let mut paths = entries
                .iter()
                .map(|entry| Path::new(package).join(&entry.name));
            if paths.any(|path| makes_package(&path) && !files.contains_key(path.as_path())) {
                continue;
            }
            if sides.before {
                changes.removed.insert(package.into());
            } else {
                changes.added.insert(package.into());
            }
        }
        for old in changes.removed.clone() {
            if let Some(new) = repo.facts.moves()?.replay(&old)
                && changes.added.remove(new)
            {
                changes.removed.remove(&old);
                changes.former_names.insert(new.into(), old.clone());
                changes.moved.insert(old, new.into());
            }
        }
        Ok(changes)
    }

    /// `None` if both sides have the package.
    pub(super) fn effect_on(&self, package: &str) -> Option<Effect> {
        if self.removed.contains(package) {
            Some(RowKind::PackageRemoved.alone())
        } else if self.added.contains(package) {
            Some(RowKind::PackageAdded.alone())
        } else if let Some(new) = self.moved.get(package) {
            Some(RowKind::PackageMoved.changed(package, new))
        } else {
            let old = self.former_names.get(package)?;
            Some(RowKind::PackageMoved.changed(old, package))
        }
    }
}
