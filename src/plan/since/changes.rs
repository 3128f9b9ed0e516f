//! The differences from the merge base of `--since`, taken from git's list of changes.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::staged::{HookCaller, StagedFiles};
use crate::facts::{Fact, Sources};
use crate::files::kind::{METADATA_XML, classify, has_ebuild_ending, metadata_of_package};
use crate::files::locate::RepositoryPath;
use crate::files::root;
use crate::files::root::ROOT_MARKERS;
use crate::files::target::{Selected, Target};
use crate::files::tree::Tree;
use crate::git::{ChangedFile, Difference, FileVersion, GitError, ObjectId, Revisions};
use crate::plan::repo_context::RepoContext;
use crate::store::{Disk, Overlay, Store};
use crate::syntax::ebuild::version_in_name;

/// What the files are compared with.
#[derive(Clone, Copy)]
pub(crate) enum ComparedWith<'a> {
    /// Compares the work tree with the merge base of HEAD and this revision.
    MergeBaseOf(&'a str),
    /// Compares the index with HEAD.
    Head(&'a StagedFiles),
}

pub(crate) struct BranchChanges {
    pub(super) difference: Arc<Difference>,
    /// The files after the change.
    unchanged: Arc<dyn Store>,
    /// The tree's root, and then those of its masters, which may be in the same git work tree.
    roots: Vec<PathBuf>,
}

impl BranchChanges {
    /// The changes since each base. A merge has several bases, and HEAD comes first.
    pub(super) fn since(
        comparison: ComparedWith,
        repo: &RepoContext,
    ) -> Result<Vec<Self>, GitError> {
        let root = &repo.tree.root;
        let mut roots = vec![root.clone()];
        roots.extend(
            repo.facts
                .masters
                .found
                .iter()
                .map(|master| master.root.clone()),
        );
        let (differences, unchanged): (_, Arc<dyn Store>) = match comparison {
            ComparedWith::MergeBaseOf(since) => {
                let difference =
                    Difference::between(Revisions { since, until: None }, root, &roots)?;
                (
                    vec![Arc::new(difference.without_repositories())],
                    Arc::new(Disk),
                )
            }
            ComparedWith::Head(staged) => (
                staged.differences(root)?.to_vec(),
                Arc::clone(&staged.store),
            ),
        };
        let changes = |difference| Self {
            difference,
            unchanged: Arc::clone(&unchanged),
            roots: roots.clone(),
        };
        Ok(differences.into_iter().map(changes).collect())
    }

    /// Each changed file, with its path from the root of its repository.
    fn files(&self) -> impl Iterator<Item = (&ChangedFile, &Path)> {
        self.difference.files.iter().filter_map(|file| {
            let paths = self
                .roots
                .iter()
                .filter_map(|root| file.path.strip_prefix(root).ok());
            Some((file, paths.min_by_key(|path| path.as_os_str().len())?))
        })
    }

    pub(crate) fn include(&self, wanted: &str) -> bool {
        self.files().any(|(_, path)| path == Path::new(wanted))
    }

    /// Whether a repository's name, masters or formats may have changed.
    pub(crate) fn include_layout(&self) -> bool {
        ROOT_MARKERS.iter().any(|marker| self.include(marker))
    }

    /// The facts that may have changed and that can affect any file.
    pub(crate) fn facts(&self, sources: &Sources) -> Vec<Fact> {
        let mut facts = Vec::from(Fact::ALL);
        facts.retain(|fact| {
            let named = fact.named_files(sources);
            self.files().any(|(_, path)| fact.is_read_from(path))
                || self
                    .difference
                    .files
                    .iter()
                    .any(|file| named.contains(&file.path))
        });
        facts
    }

    /// The paths of the changed files, from the tree's root.
    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        let files = self.difference.files.iter();
        files.filter_map(|file| file.path.strip_prefix(&self.roots[0]).ok())
    }

    /// The packages in which an ebuild has changed.
    pub(crate) fn packages_with_changed_ebuilds(&self) -> HashSet<&str> {
        let ebuilds = self.files().filter(|(_, path)| is_ebuild(path));
        ebuilds
            .filter_map(|(_, path)| path.parent()?.to_str())
            .collect()
    }

    /// Whether the changed ebuilds may add or remove a whole package. A new version, the most common
    /// change, does neither.
    pub(crate) fn may_add_or_remove_package(&self) -> bool {
        let mut by_package = HashMap::<&Path, Vec<&ChangedFile>>::default();
        for (file, path) in self.files() {
            if file.is_added_or_deleted()
                && is_ebuild(path)
                && let Some(directory) = file.path.parent()
            {
                by_package.entry(directory).or_default().push(file);
            }
        }
        by_package.into_iter().any(|(directory, files)| {
            let Ok(entries) = self.unchanged.list(directory) else {
                return true;
            };
            let mut now: Vec<PathBuf> = entries
                .iter()
                .map(|entry| directory.join(&entry.name))
                .collect();
            now.retain(|path| is_version_of_its_package(path));
            let is_new = |path: &PathBuf| {
                files
                    .iter()
                    .any(|file| file.path == *path && !file.existed())
            };
            let had_version = !now.iter().all(is_new)
                || files
                    .iter()
                    .any(|file| file.existed() && is_version_of_its_package(&file.path));
            now.is_empty() || !had_version
        })
    }

    /// The files as the base has them. A blob is read only if a rule asks for it.
    pub(crate) fn old_store(&self) -> io::Result<Overlay> {
        let mut store = Overlay::over(Arc::clone(&self.unchanged));
        for file in &self.difference.files {
            store.set_version(&file.path, file.old, &self.difference.reader)?;
        }
        Ok(store)
    }

    /// For each package that has moved with an unchanged `metadata.xml`, its former name.
    pub(super) fn former_packages(&self) -> HashMap<PathBuf, PathBuf> {
        let files = || {
            self.files()
                .filter(|(_, path)| path.ends_with(METADATA_XML))
        };
        let deleted: HashMap<ObjectId, &Path> = files()
            .filter(|(file, _)| file.new == FileVersion::Absent)
            .filter_map(|(file, path)| Some((file.old.id()?, path.parent()?)))
            .collect();
        files()
            .filter(|(file, _)| !file.existed())
            .filter_map(|(file, path)| {
                Some((path.parent()?.into(), deleted.get(&file.new.id()?)?.into()))
            })
            .collect()
    }

    /// Sets the targets of `tree`: the changed files among the requested files, then the `metadata.xml`
    /// of the changed packages, and then the rest of `others`. `caller` is `None` for `--since`. Returns
    /// the changed files that pre-commit did not pass to glepfix.
    pub(crate) fn select_targets(
        &self,
        tree: &mut Tree,
        others: Vec<Target>,
        caller: Option<&HookCaller>,
    ) -> Vec<PathBuf> {
        let named: HashMap<PathBuf, Target> = tree
            .targets
            .drain(..)
            .map(|target| (target.path.clone(), target))
            .collect();

        let changed: Vec<&Path> = self.paths().collect();
        let asked_for = |path: &Path| -> Option<Target> {
            if let Some(target) = named.get(path) {
                return Some(target.clone());
            }
            let directory = tree
                .directories
                .iter()
                .filter(|directory| path.starts_with(directory))
                .max()?;
            let kind = classify(path).filter(|_| would_be_walked(&tree.root, path))?;
            let is_named = path.parent() == Some(directory);
            Some(if is_named {
                Target::new(path.into(), kind)
            } else {
                Target::in_group(path.into(), kind)
            })
        };

        let mut targets: Vec<Target> = changed.iter().filter_map(|path| asked_for(path)).collect();
        let mut withheld = Vec::new();
        if caller.is_some_and(HookCaller::withholds_files) {
            let is_withheld = |target: &mut Target| {
                let is_passed = named
                    .get(&target.path)
                    .is_some_and(|passed| passed.selected.is_direct());
                !is_passed
                    && matches!(
                        self.unchanged.mode(&tree.root.join(&target.path)),
                        Ok(Some(_))
                    )
            };
            withheld.extend(
                targets
                    .extract_if(.., is_withheld)
                    .map(|target| target.path),
            );
        }
        for target in &mut targets {
            if is_shared(&target.path) {
                target.selected = Selected::SharedAndChanged;
            } else if caller.is_some() {
                // The result must not depend on whether a hook passes the staged files.
                target.selected = Selected::InGroup;
            }
        }
        if caller.is_some_and(|caller| !caller.is_pre_commit()) {
            // Naming an ebuild also selects its package's `metadata.xml`, which may be missing.
            let of_staged: HashSet<PathBuf> = changed
                .iter()
                .filter_map(|path| metadata_of_package(path))
                .collect();
            for target in named.values() {
                if target.selected.is_direct() || !of_staged.contains(&target.path) {
                    targets.push(Target::in_group(target.path.clone(), target.kind));
                }
            }
        }
        let of_packages = changed
            .iter()
            .filter_map(|path| asked_for(&metadata_of_package(path)?));
        targets.extend(of_packages.map(|target| Target {
            selected: Selected::ThroughPackage,
            ..target
        }));
        targets.extend(others.into_iter().map(|target| Target {
            selected: Selected::ThroughFacts,
            ..target
        }));
        let mut seen: HashSet<PathBuf> = withheld.iter().cloned().collect();
        let of_withheld = withheld.iter().filter_map(|path| metadata_of_package(path));
        seen.extend(of_withheld.filter(|metadata| !named.contains_key(metadata)));
        targets.retain(|target| seen.insert(target.path.clone()));
        tree.targets = targets;
        withheld
    }
}

/// Many people edit a file under `profiles/`, so nobody is responsible for the whole file.
fn is_shared(path: &Path) -> bool {
    path.starts_with("profiles")
}

/// `path` starts at its repository's root.
fn is_ebuild(path: &Path) -> bool {
    path.iter().count() == 3 && has_ebuild_ending(path)
}

fn is_version_of_its_package(path: &Path) -> bool {
    let mut names = path.iter().rev().map(|name| name.to_string_lossy());
    match (names.next(), names.next()) {
        (Some(file), Some(package)) => version_in_name(&package, &file).is_some(),
        _ => false,
    }
}

/// Git also lists files that a walk would skip: files whose directory was replaced by a symbolic link,
/// and the files of a nested repository.
fn would_be_walked(root: &Path, file: &Path) -> bool {
    let directory = RepositoryPath {
        root: root.into(),
        inside: file.parent().unwrap_or(file).into(),
    };
    let top = file.iter().next().unwrap_or_default();
    !directory.is_behind_link() && !root::is_root(&root.join(top))
}
