//! The packages that a change adds, removes or moves.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::Path;

use anyhow::Result;
use foldhash::HashMap;

use super::rows::{Effect, RowKind};
use crate::facts::Facts;
use crate::files::kind::{METADATA_XML, has_ebuild_ending, package_name};
use crate::git::{ChangedFile, FileVersion};
use crate::store::Store;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PackageChange<'a> {
    Removed,
    Added,
    /// The old directory of a moved package.
    MovedAway {
        old: &'a str,
        new: &'a str,
    },
    /// The new directory of a moved package.
    MovedHere {
        old: &'a str,
        new: &'a str,
    },
}

impl PackageChange<'_> {
    pub(super) fn effect(self) -> Effect {
        match self {
            Self::Removed => RowKind::PackageRemoved.alone(),
            Self::Added => RowKind::PackageAdded.alone(),
            Self::MovedAway { old, new } | Self::MovedHere { old, new } => {
                RowKind::PackageMoved.changed(old, new)
            }
        }
    }
}

/// Which sides have one of a package's changed files.
#[derive(Default)]
struct SidesWithFiles {
    before: bool,
    after: bool,
}

#[derive(Default)]
pub(super) struct PackageChanges<'a> {
    by_package: BTreeMap<&'a str, PackageChange<'a>>,
}

/// A directory with such a file is a package.
fn makes_package(file: &Path) -> bool {
    file.ends_with(METADATA_XML) || has_ebuild_ending(file)
}

/// The package that contains `file`, a path from the root. Empty if `file` is in no package.
pub(super) fn package_of(file: &Path) -> &str {
    let depth = file.iter().count();
    let directory = depth
        .checked_sub(2)
        .filter(|&up| up > 0)
        .and_then(|up| file.ancestors().nth(up));
    directory.and_then(package_name).unwrap_or_default()
}

impl<'a> PackageChanges<'a> {
    /// `files` are all changed files, keyed by their paths from `root`. Package moves are read from `new_facts`.
    pub(super) fn of(
        root: &Path,
        old: &dyn Store,
        files: &HashMap<&'a OsStr, &ChangedFile>,
        new_facts: impl FnOnce() -> Result<Facts>,
    ) -> Result<Self> {
        // A package can only be added or removed if a file is added or removed.
        let are_all_kept = files
            .values()
            .all(|file| file.existed() && file.new != FileVersion::Absent);
        if are_all_kept {
            return Ok(Self::default());
        }
        let mut packages = HashMap::<&str, SidesWithFiles>::default();
        for (&path, file) in files {
            let path = Path::new(path);
            if makes_package(path)
                && let Some(package) = path.parent().and_then(package_name)
            {
                let presence = packages.entry(package).or_default();
                presence.before |= file.existed();
                presence.after |= file.new != FileVersion::Absent;
            }
        }
        packages.retain(|_, presence| presence.before != presence.after);

        let mut changes = Self::default();
        let mut removed = Vec::new();
        for (package, presence) in packages {
            let entries = old.list(&root.join(package))?;
            let mut paths = entries
                .iter()
                .map(|entry| Path::new(package).join(&entry.name));
            if paths.any(|path| makes_package(&path) && !files.contains_key(path.as_os_str())) {
                continue;
            }
            if presence.before {
                removed.push(package);
                changes.by_package.insert(package, PackageChange::Removed);
            } else {
                changes.by_package.insert(package, PackageChange::Added);
            }
        }
        let has_added = changes.by_package.len() > removed.len();
        if has_added && !removed.is_empty() {
            removed.sort_unstable();
            changes.join_moves(&removed, &new_facts()?)?;
        }
        Ok(changes)
    }

    /// Turns a removed and an added package into one move, if `facts` lead from the one to the other.
    fn join_moves(&mut self, removed: &[&'a str], facts: &Facts) -> Result<()> {
        for &old in removed {
            if let Some(new) = facts.moves()?.replay(old)
                && let Some((&new, PackageChange::Added)) = self.by_package.get_key_value(new)
            {
                self.by_package
                    .insert(old, PackageChange::MovedAway { old, new });
                self.by_package
                    .insert(new, PackageChange::MovedHere { old, new });
            }
        }
        Ok(())
    }

    /// The change to the package that contains `file`, a path from the root. `None` if both sides have the package.
    pub(super) fn change_at(&self, file: &Path) -> Option<PackageChange<'a>> {
        if self.by_package.is_empty() {
            return None;
        }
        self.by_package.get(package_of(file)).copied()
    }
}
