//! Finds the repositories for the user's PATHs, and the files in them that glepfix handles. The walk
//! reads the work tree even for `--commit`, so that an untracked file is not skipped silently.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::kind::{
    FileKind, METADATA_XML, Place, has_ebuild_ending, is_category, is_hidden, metadata_of_package,
};
use super::listing::{Listing, Unreadable, descend, is_directory, subdirectories};
use super::locate::{absolute, locate};
use super::root;
use super::target::{Selected, Target};
use super::tree::{Tree, TreeKind};
use crate::store::{Disk, FileContent, Links, Store};

/// How far a walk looks into a repository.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Depth {
    #[default]
    Files,
    /// The walk stops at the repository roots, because `--since` gets the list of files from git.
    Roots,
}

#[derive(Debug, Default)]
pub(crate) struct Walk {
    /// Sorted by root.
    pub(crate) trees: Vec<Tree>,
    pub(crate) unreadable: Vec<Unreadable>,
    /// PATHs that are, or lie behind, a symbolic link inside a repository.
    pub(crate) links: Vec<PathBuf>,
    /// Whether no PATH is a directory, as when a commit hook passes files.
    pub(crate) has_only_files: bool,
    /// Whether a PATH is or contains the root of a repository. The repository may be new and empty.
    pub(crate) has_whole_repository: bool,
    /// Whether a PATH names a group of packages, such as a category or a repository.
    pub(crate) has_group_of_packages: bool,
    /// PATHs that are files of a kind that glepfix does not handle.
    pub(crate) foreign: Vec<PathBuf>,
    pub(crate) depth: Depth,
}

impl Walk {
    pub(crate) fn of(paths: &[PathBuf], depth: Depth) -> Self {
        let mut walk = Self {
            has_only_files: true,
            depth,
            ..Self::default()
        };
        for path in paths {
            if let Err(error) = walk.visit(path) {
                walk.fail(absolute(path).unwrap_or_else(|_| path.clone()), error);
            }
        }
        let mut by_root = HashMap::<PathBuf, Tree>::default();
        for mut tree in std::mem::take(&mut walk.trees) {
            match by_root.get_mut(&tree.root) {
                Some(known) => {
                    known.targets.append(&mut tree.targets);
                    known.directories.append(&mut tree.directories);
                    if tree.is_whole_tree() {
                        known.kind = tree.kind;
                    }
                }
                None => {
                    by_root.insert(tree.root.clone(), tree);
                }
            }
        }
        walk.trees = by_root.into_values().collect();
        walk.trees.sort_by(|one, other| one.root.cmp(&other.root));
        // PATHs that overlap name some files twice.
        if paths.len() > 1 {
            for tree in &mut walk.trees {
                let mut seen = HashSet::default();
                tree.targets.sort_by_key(|target| target.selected);
                tree.targets
                    .retain(|target| seen.insert(target.path.clone()));
            }
        }
        walk
    }

    fn fail(&mut self, path: PathBuf, error: io::Error) {
        self.unreadable.push(Unreadable { path, error });
    }

    fn visit(&mut self, given: &Path) -> io::Result<()> {
        let path = absolute(given)?;
        path.symlink_metadata()?;
        let is_directory = path.is_dir();
        self.has_only_files &= !is_directory;
        match locate(&path)? {
            Some(location) if location.is_behind_link() => self.links.push(path),
            Some(location) if is_directory => {
                self.add_tree(&Disk, location.root, TreeKind::Repository, &location.inside);
            }
            Some(location) => {
                let package = metadata_of_package(&location.inside)
                    .filter(|_| location.inside.iter().count() == 3);
                let mut tree = Tree::of_located_file(location);
                // When a hook passes an ebuild, the rules that compare `metadata.xml` with the ebuild must run.
                if let Some(metadata) = package
                    && has_ebuild_ending(&path)
                {
                    tree.targets.push(Target {
                        path: metadata,
                        kind: FileKind::Metadata(Place::Package),
                        selected: Selected::ThroughPackage,
                    });
                }
                self.add_file(path, tree);
            }
            None if is_directory => self.search(&path.canonicalize()?)?,
            None => self.add_file(path.clone(), Tree::of_file(&path)?),
        }
        Ok(())
    }

    fn add_file(&mut self, path: PathBuf, tree: Tree) {
        if tree.targets.is_empty() {
            self.foreign.push(path);
        }
        self.trees.push(tree);
    }

    /// Searches a directory outside any repository. Adds the repositories below `directory`, or its
    /// packages if there is no repository, and the lone files directly in it.
    fn search(&mut self, directory: &Path) -> io::Result<()> {
        let known = self.trees.len();
        for entry in descend(directory, may_hold_repository, &mut self.unreadable) {
            if root::is_root(entry.path()) {
                self.add_tree(
                    &Disk,
                    entry.into_path(),
                    TreeKind::Repository,
                    Path::new(""),
                );
            }
        }
        let mut lone = Tree {
            root: directory.into(),
            ..Tree::default()
        };
        if self.trees.len() == known {
            let names = subdirectories(&Disk, directory)?;
            if names
                .iter()
                .any(|name| is_category(name) && holds_package(&directory.join(name)))
            {
                self.add_tree(&Disk, directory.into(), TreeKind::Unnamed, Path::new(""));
                return Ok(());
            }
            for package in names
                .iter()
                .filter(|name| is_package(&directory.join(name)))
            {
                self.has_group_of_packages = true;
                lone.targets.push(Target::in_group(
                    Path::new(package).join(METADATA_XML),
                    FileKind::Metadata(Place::Lone),
                ));
            }
        }
        for entry in Disk.list(directory)? {
            lone.add_lone(&directory.join(entry.name));
        }
        if !lone.targets.is_empty() {
            self.trees.push(lone);
        }
        Ok(())
    }

    /// Adds the targets below the directory `inside`.
    fn add_tree(&mut self, store: &dyn Store, root: PathBuf, kind: TreeKind, inside: &Path) {
        self.has_whole_repository |= kind == TreeKind::Repository && inside.as_os_str().is_empty();
        self.has_group_of_packages |= inside.iter().count() < 2;
        let mut tree = Tree {
            root,
            kind,
            ..Tree::default()
        };
        tree.directories.push(inside.into());
        if self.depth == Depth::Roots {
            return self.trees.push(tree);
        }
        let parts: Vec<&OsStr> = inside.iter().collect();
        match parts[..] {
            [] => match subdirectories(store, &tree.root) {
                Ok(names) => self.add_top_directories(store, &mut tree, names),
                Err(error) => self.fail(tree.root.clone(), error),
            },
            [name] => self.add_top_directories(store, &mut tree, vec![name.into()]),
            [top, ..] if top == "profiles" => {
                let listing = Listing::of_profiles(store, &tree.root, inside);
                self.add_listing(&mut tree, listing);
            }
            _ => tree.targets.extend(
                Target::if_ours(inside.join(METADATA_XML))
                    .filter(|target| matches!(target.kind, FileKind::Metadata(_))),
            ),
        }
        self.trees.push(tree);
    }

    fn add_top_directories(
        &mut self,
        store: &dyn Store,
        tree: &mut Tree,
        mut names: Vec<OsString>,
    ) {
        // Put the largest files first, so that no thread is still busy with them at the end.
        names.sort_by_key(|name| (name != "profiles", name != "metadata"));
        let root = &tree.root;
        let listings: Vec<Listing> = names
            .par_iter()
            .map(|name| Listing::of_top_directory(store, root, name))
            .collect();
        for listing in listings {
            self.add_listing(tree, listing);
        }
    }

    fn add_listing(&mut self, tree: &mut Tree, mut listing: Listing) {
        tree.targets.append(&mut listing.targets);
        self.unreadable.append(&mut listing.unreadable);
    }
}

impl Tree {
    /// The ebuilds, eclasses and sets in the directories that were asked for. Listing them costs more
    /// than all the rest of a check, so it is done only for a rule that needs them.
    pub(crate) fn script_targets(
        &self,
        store: &dyn Store,
        unreadable: &mut Vec<Unreadable>,
    ) -> Vec<Target> {
        let mut targets = Vec::new();
        for directory in &self.directories {
            let mut listing = Listing::of_scripts(store, &self.root, directory);
            targets.append(&mut listing.targets);
            unreadable.append(&mut listing.unreadable);
        }
        targets
    }

    /// The files that were named, and those in the directories that were not listed yet.
    pub(crate) fn all_targets(
        &self,
        store: &dyn Store,
        unreadable: &mut Vec<Unreadable>,
    ) -> Vec<Target> {
        let mut walk = Walk::default();
        for directory in &self.directories {
            walk.add_tree(store, self.root.clone(), self.kind, directory);
        }
        unreadable.append(&mut walk.unreadable);
        let listed = walk.trees.into_iter().flat_map(|tree| tree.targets);
        self.targets.iter().cloned().chain(listed).collect()
    }
}

fn may_hold_repository(entry: &ignore::DirEntry) -> bool {
    is_directory(entry)
        && !is_hidden(entry.file_name())
        && !entry.path().parent().is_some_and(root::is_root)
}

fn holds_package(directory: &Path) -> bool {
    let names = subdirectories(&Disk, directory).unwrap_or_default();
    names.iter().any(|name| is_package(&directory.join(name)))
}

/// Other programs have a `metadata.xml` too, so outside a repository the file name does not prove a
/// package. Read errors are ignored: `Walk::search` has already reported an unreadable directory.
fn is_package(directory: &Path) -> bool {
    const START_LENGTH: usize = 4096;
    if Disk
        .has_name_ending_in(directory, ".ebuild")
        .unwrap_or(false)
    {
        return true;
    }
    let Ok(FileContent::Bytes(start)) =
        Disk.read(&directory.join(METADATA_XML), START_LENGTH, Links::Refuse)
    else {
        return false;
    };
    memchr::memmem::find(&start, b"<pkgmetadata").is_some()
}
