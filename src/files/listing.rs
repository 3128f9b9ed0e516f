//! The files of ours below one directory of a repository.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::kind::{
    FileKind, METADATA_XML, PROJECTS_XML, Place, UPDATES, classify, is_category, is_hidden,
    is_skipped_by_portage, is_skipped_in_updates,
};
use super::root;
use super::target::Target;
use crate::store::{Disk, EntryKind, Store};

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
    pub(super) fn of_top_directory(root: &Path, name: &OsStr) -> Self {
        if name == "profiles" {
            return Self::of_profiles(root, Path::new(name));
        }
        let mut listing = Self::default();
        if name == "metadata" {
            listing.targets.extend(Target::if_ours(PROJECTS_XML.into()));
        } else if is_category(name) {
            match category_targets(root, name) {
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
    pub(super) fn of_scripts(root: &Path, inside: &Path) -> Self {
        let mut listing = Self::default();
        let directory = root.join(inside);
        let depth = inside.iter().count();
        if depth == 1 && root::is_root(&directory) {
            return listing;
        }
        let entries = match Disk.list(&directory) {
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
                if let Some(kind @ FileKind::Script(_)) = classify(&path) {
                    listing.targets.push(Target::in_group(path, kind));
                }
            } else if path.starts_with("sets")
                || path == Path::new("eclass")
                || (depth < 2 && path.iter().next().is_some_and(is_category))
            {
                subdirectories.push(path);
            }
        }
        let below: Vec<Self> = subdirectories
            .par_iter()
            .map(|path| Self::of_scripts(root, path))
            .collect();
        for mut other in below {
            listing.targets.append(&mut other.targets);
            listing.unreadable.append(&mut other.unreadable);
        }
        listing
    }

    /// `inside` is `profiles`, or a directory in it.
    pub(super) fn of_profiles(root: &Path, inside: &Path) -> Self {
        let mut listing = Self::default();
        let is_wanted = |entry: &ignore::DirEntry| {
            if entry
                .path()
                .parent()
                .is_some_and(|parent| parent.ends_with(UPDATES))
            {
                !is_skipped_in_updates(entry.file_name())
            } else {
                !is_skipped_by_portage(entry.file_name())
            }
        };
        for entry in descend(&root.join(inside), is_wanted, &mut listing.unreadable) {
            if !is_directory(&entry)
                && let Ok(path) = entry.path().strip_prefix(root)
            {
                listing.targets.extend(Target::if_ours(path.into()));
            }
        }
        listing
    }
}

/// Everything below a directory that `is_wanted`. No link is followed, no ignore file obeyed.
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

/// The names of the real, visible directories in a directory.
pub(super) fn subdirectories(directory: &Path) -> io::Result<Vec<OsString>> {
    let mut entries = Disk.list(directory)?;
    entries.retain(|entry| entry.kind == EntryKind::Directory && !is_hidden(&entry.name));
    Ok(entries.into_iter().map(|entry| entry.name).collect())
}

/// Package directories are not listed: that costs ten times as much as reading their one file.
fn category_targets(root: &Path, category: &OsStr) -> io::Result<Vec<Target>> {
    let directory = root.join(category);
    let packages = subdirectories(&directory)?;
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
