//! Lists the files that glepfix handles below one directory of a repository.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::kind::{
    FileKind, METADATA_XML, PROJECTS_XML, Place, classify, is_category, is_hidden,
    is_skipped_by_portage,
};
use super::root;
use super::target::{Selected, Target};
use crate::store::{EntryKind, Store};

#[derive(Debug)]
pub(crate) struct Unreadable {
    pub(crate) path: PathBuf,
    pub(crate) error: io::Error,
}

#[derive(Default)]
pub(super) struct Listing {
    pub(super) targets: Vec<Target>,
    pub(super) unreadable: Vec<Unreadable>,
}

impl Listing {
    pub(super) fn of_top_directory(store: &dyn Store, root: &Path, name: &OsStr) -> Self {
        if name == "profiles" {
            return Self::of_profiles(store, root, Path::new(name));
        }
        let mut listing = Self::default();
        if name == "metadata" {
            listing.targets.extend(Target::if_ours(PROJECTS_XML.into()));
        } else if is_category(name) {
            match category_targets(store, root, name) {
                Ok(targets) => listing.targets = targets,
                Err(error) => listing.unreadable.push(Unreadable {
                    path: root.join(name),
                    error,
                }),
            }
        }
        listing
    }

    /// The ebuilds, eclasses and sets below a directory of a repository.
    pub(super) fn of_scripts(store: &dyn Store, root: &Path, inside: &Path) -> Self {
        let may_hold_scripts = |path: &Path| {
            let is_of_packages =
                path.iter().count() <= 2 && path.iter().next().is_some_and(is_category);
            let is_repository = || path.iter().count() == 1 && root::is_root(&root.join(path));
            (path.starts_with("sets") || path == Path::new("eclass") || is_of_packages)
                && !is_repository()
        };
        let mut listing = Self::below(store, root, inside, &may_hold_scripts);
        listing
            .targets
            .retain(|target| matches!(target.kind, FileKind::Script(_)));
        listing
    }

    /// `inside` is `profiles`, or a directory in it.
    pub(super) fn of_profiles(store: &dyn Store, root: &Path, inside: &Path) -> Self {
        let is_read = |path: &Path| !path.file_name().is_some_and(is_skipped_by_portage);
        let mut listing = Self::below(store, root, inside, &is_read);
        for target in &mut listing.targets {
            target.selected = Selected::Named;
        }
        listing
    }

    /// The files that glepfix handles in `inside`, and in its non-hidden subdirectories for which `is_entered` is true.
    fn below(
        store: &dyn Store,
        root: &Path,
        inside: &Path,
        is_entered: &(dyn Fn(&Path) -> bool + Sync),
    ) -> Self {
        let mut listing = Self::default();
        let directory = root.join(inside);
        let entries = match store.list(&directory) {
            Ok(entries) => entries,
            Err(error) => {
                listing.unreadable.push(Unreadable {
                    path: directory,
                    error,
                });
                return listing;
            }
        };
        let mut subdirectories = Vec::new();
        for entry in entries.into_iter().filter(|entry| !is_hidden(&entry.name)) {
            let path = inside.join(entry.name);
            if entry.kind != EntryKind::Directory {
                if let Some(kind) = classify(&path) {
                    listing.targets.push(Target::in_group(path, kind));
                }
            } else if is_entered(&path) {
                subdirectories.push(path);
            }
        }
        let below: Vec<Self> = subdirectories
            .par_iter()
            .map(|path| Self::below(store, root, path, is_entered))
            .collect();
        for mut other in below {
            listing.targets.append(&mut other.targets);
            listing.unreadable.append(&mut other.unreadable);
        }
        listing
    }
}

/// Every entry below `directory` for which `is_wanted` is true. Links are not followed, and ignore files
/// have no effect.
pub(super) fn descend(
    directory: &Path,
    is_wanted: fn(&ignore::DirEntry) -> bool,
    unreadable: &mut Vec<Unreadable>,
) -> Vec<ignore::DirEntry> {
    let mut entries = Vec::new();
    for entry in ignore::WalkBuilder::new(directory)
        .standard_filters(false)
        .filter_entry(is_wanted)
        .build()
    {
        match entry {
            Ok(entry) => entries.push(entry),
            Err(error) => unreadable.push(Unreadable {
                path: directory.into(),
                error: io::Error::other(error),
            }),
        }
    }
    entries
}

pub(super) fn is_directory(entry: &ignore::DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_dir())
}

/// The names of the subdirectories of `directory`, without symbolic links and hidden names.
pub(super) fn subdirectories(store: &dyn Store, directory: &Path) -> io::Result<Vec<OsString>> {
    let mut entries = store.list(directory)?;
    entries.retain(|entry| entry.kind == EntryKind::Directory && !is_hidden(&entry.name));
    Ok(entries.into_iter().map(|entry| entry.name).collect())
}

/// Package directories are not listed: listing costs ten times as much as reading the `metadata.xml`.
fn category_targets(store: &dyn Store, root: &Path, category: &OsStr) -> io::Result<Vec<Target>> {
    let directory = root.join(category);
    let packages = subdirectories(store, &directory)?;
    let may_be_repository = packages
        .iter()
        .any(|name| name == "profiles" || name == "metadata");
    if may_be_repository && root::is_root(&directory) {
        return Ok(Vec::new());
    }
    let category = Path::new(category);
    let mut targets = Vec::with_capacity(packages.len() + 1);
    for package in &packages {
        targets.push(Target::in_group(
            category.join(package).join(METADATA_XML),
            FileKind::Metadata(Place::Package),
        ));
    }
    targets.push(Target::in_group(
        category.join(METADATA_XML),
        FileKind::Metadata(Place::Category),
    ));
    Ok(targets)
}
