//! One git work tree of a review: git's list of paths, divided among the repositories in it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};
use foldhash::{HashMap, HashSet};

use super::repository::{PathGroup, RepositoryChanges};
use super::sides::Sides;
use crate::files::root::{ROOT_MARKERS, is_root_in};
use crate::files::tree::{Tree, TreeKind};
use crate::files::walk::{Depth, Walk};
use crate::git::{ChangedFile, Difference, GitError, Revisions, guess_top};
use crate::settings::Choices;
use crate::store::{FileContent, Links, Snapshot, Store};

pub(super) struct ReviewedWorkTree {
    pub(super) difference: Difference,
    /// The real paths of the PATHs in this work tree.
    pub(super) asked: Vec<PathBuf>,
    old: Arc<dyn Store>,
    /// For each path in `asked`, the root of the repository that contains it on either side.
    roots: Vec<Option<PathBuf>>,
    /// The directories in which the change adds a file that marks a repository.
    new_roots: HashSet<PathBuf>,
}

impl ReviewedWorkTree {
    pub(super) fn all(paths: &[PathBuf], revisions: Revisions) -> Result<Vec<Self>> {
        let mut by_work_tree = BTreeMap::<PathBuf, Vec<PathBuf>>::new();
        for path in paths
            .iter()
            .flat_map(|path| repositories_if_outside_git(path))
        {
            let top = guess_top(&path).unwrap_or(Path::new("")).to_owned();
            by_work_tree.entry(top).or_default().push(path);
        }
        by_work_tree
            .into_values()
            .map(|asked| Self::open(asked, revisions))
            .collect()
    }

    fn open(asked: Vec<PathBuf>, revisions: Revisions) -> Result<Self> {
        let directory = asked[0]
            .ancestors()
            .find(|path| path.is_dir())
            .unwrap_or(&asked[0]);
        // A package may have moved in from outside the PATHs, so git is asked about every path.
        let difference = Difference::between(revisions, directory, &[])?;
        let old = Snapshot::of_commit(
            &difference.top,
            difference.base,
            Arc::clone(&difference.reader),
        )?;
        let mut new_roots = HashSet::default();
        // A repository that the old side lacks has a new marker.
        for file in difference.files.iter().filter(|file| !file.existed()) {
            if ROOT_MARKERS
                .iter()
                .any(|marker| file.path.ends_with(marker))
            {
                new_roots.extend(file.path.ancestors().nth(2).map(PathBuf::from));
            }
        }
        let mut work_tree = Self {
            difference,
            asked,
            old: Arc::new(old),
            roots: Vec::new(),
            new_roots,
        };
        for path in &work_tree.asked {
            work_tree.require_known(path)?;
            let root = work_tree.first_root(path.ancestors(), &mut HashMap::default())?;
            work_tree.roots.push(root.map(PathBuf::from));
        }
        Ok(work_tree)
    }

    /// Fails if neither side has `path`, so that a mistyped PATH is not reported as unchanged.
    fn require_known(&self, path: &Path) -> Result<()> {
        if !path.starts_with(&self.difference.top) {
            return Err(GitError::Outside(path.into()).into());
        }
        let is_known = path.symlink_metadata().is_ok()
            || self
                .difference
                .files
                .iter()
                .any(|file| file.path.starts_with(path))
            || self.old.read(path, 0, Links::Refuse)? != FileContent::Missing;
        if !is_known {
            bail!(
                "{} does not exist in either of the compared versions; give a repository, a category, a package or a file",
                path.display()
            );
        }
        Ok(())
    }

    /// The first of `directories` that is a repository on either side. `known` caches the result for each directory.
    fn first_root<'a>(
        &self,
        directories: impl Iterator<Item = &'a Path>,
        known: &mut HashMap<&'a Path, bool>,
    ) -> Result<Option<&'a Path>> {
        for directory in directories {
            if !known.contains_key(directory) {
                let is_root =
                    self.new_roots.contains(directory) || is_root_in(&*self.old, directory)?;
                known.insert(directory, is_root);
            }
            if known[directory] {
                return Ok(Some(directory));
            }
        }
        Ok(None)
    }

    /// The repository that contains every PATH, if there is one.
    pub(super) fn only_root(&self) -> Option<&Path> {
        let first = self.roots.first()?;
        first
            .as_deref()
            .filter(|_| self.roots.iter().all(|root| root == first))
    }

    pub(super) fn is_asked(&self, file: &ChangedFile) -> bool {
        self.asked.iter().any(|path| file.path.starts_with(path))
    }

    /// One group for each path that git lists below the PATHs.
    pub(super) fn groups(&self, choices: &Choices) -> Result<Vec<(&Path, PathGroup)>> {
        let sides = Sides::new(&self.difference, &self.old);
        let mut groups = Vec::new();
        for (root, files) in self.files_by_root()? {
            // Files outside any repository may still be a tree of packages, or single files.
            let tree = Tree {
                root: root.unwrap_or(&self.difference.top).into(),
                kind: if root.is_some() {
                    TreeKind::Repository
                } else {
                    TreeKind::Unnamed
                },
                ..Tree::default()
            };
            let asked: Vec<&ChangedFile> = files
                .iter()
                .copied()
                .filter(|file| self.is_asked(file))
                .collect();
            if !asked.is_empty() {
                groups.extend(
                    RepositoryChanges::new(&tree, &sides, &files, choices)?.groups(&asked)?,
                );
            }
        }
        Ok(groups)
    }

    fn files_by_root(&self) -> Result<BTreeMap<Option<&Path>, Vec<&ChangedFile>>> {
        let mut by_root = BTreeMap::<_, Vec<_>>::new();
        let mut known = HashMap::default();
        for file in &self.difference.files {
            let around_paths = self.roots.iter().flatten().map(PathBuf::as_path);
            let mut root = around_paths
                .filter(|root| file.path.starts_with(root))
                .max();
            if root.is_none() {
                // From the top down, so that the directories of a repository's packages are not read.
                let inside = file
                    .path
                    .ancestors()
                    .skip(1)
                    .take_while(|path| path.starts_with(&self.difference.top));
                root = self.first_root(inside.collect::<Vec<_>>().into_iter().rev(), &mut known)?;
            }
            by_root.entry(root).or_default().push(file);
        }
        Ok(by_root)
    }
}

/// A directory outside git may contain repositories that are each a separate work tree.
fn repositories_if_outside_git(path: &Path) -> Vec<PathBuf> {
    let mut roots = Vec::new();
    if guess_top(path).is_none() {
        let trees = Walk::of(&[path.into()], Depth::Roots).trees;
        roots.extend(
            trees
                .into_iter()
                .map(|tree| tree.root)
                .filter(|root| root.starts_with(path)),
        );
    }
    if roots.is_empty() {
        roots.push(path.into());
    }
    roots
}
