//! What differs from the merge base of `--since`. It comes from git's list of changes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::staged::StagedFiles;
use crate::facts::{Fact, Facts};
use crate::files::kind::{classify, has_ebuild_ending, metadata_of_package};
use crate::files::locate::RepositoryPath;
use crate::files::root;
use crate::files::root::ROOT_MARKERS;
use crate::files::target::{Selected, Target};
use crate::files::tree::Tree;
use crate::git::{ChangedFile, Difference, GitError, IfUnfetched, Revisions};
use crate::store::MAX_FILE_SIZE;
use crate::store::{Disk, Overlay, Store};
use crate::syntax::ebuild::version_in_name;

/// What the files are compared with.
#[derive(Clone, Copy)]
pub(super) enum ComparedWith<'a> {
    /// The work tree, with the merge base of HEAD and this revision.
    MergeBaseOf(&'a str),
    /// The index, with HEAD.
    Head(&'a StagedFiles),
}

pub(crate) struct Changes {
    difference: Difference,
    /// Where the files are that have not changed.
    unchanged: Arc<dyn Store>,
    /// Whether a file that is named gets every finding, although it has not changed.
    keeps_named_files: bool,
    /// The tree's root, and then those of its masters, which may be in the same git work tree.
    roots: Vec<PathBuf>,
}

impl Changes {
    pub(super) fn since(
        comparison: ComparedWith,
        tree: &Tree,
        facts: &Facts,
    ) -> Result<Self, GitError> {
        let mut roots = vec![tree.root.clone()];
        roots.extend(facts.masters.found.iter().map(|master| master.root.clone()));
        Ok(match comparison {
            ComparedWith::MergeBaseOf(revision) => Self {
                difference: Difference::between(
                    Revisions {
                        since: revision,
                        until: None,
                    },
                    &tree.root,
                    &roots,
                )?
                .without_repositories(),
                unchanged: Arc::new(Disk),
                keeps_named_files: false,
                roots,
            },
            ComparedWith::Head(staged) => Self {
                difference: staged.next_commit(&tree.root)?,
                unchanged: Arc::clone(&staged.store),
                keeps_named_files: true,
                roots,
            },
        })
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

    /// The facts that may have changed for any file.
    pub(crate) fn facts(&self) -> Vec<Fact> {
        let mut facts = Vec::new();
        for (_, path) in self.files() {
            for fact in facts_in(path) {
                if !facts.contains(fact) {
                    facts.push(*fact);
                }
            }
        }
        facts
    }

    /// The packages in which an ebuild has changed.
    pub(crate) fn packages_with_changed_ebuilds(&self) -> HashSet<&str> {
        let ebuilds = self.files().filter(|(_, path)| is_ebuild(path));
        ebuilds
            .filter_map(|(_, path)| path.parent()?.to_str())
            .collect()
    }

    /// Whether one of those packages may be new or gone. A new version, which is the commonest change,
    /// does neither.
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

    /// The tree, with the facts, the config and the shared files as they were at the merge base.
    pub(crate) fn old_store(&self, config_file: &str) -> Result<Overlay, GitError> {
        // If one of these were taken as empty, a new finding could pass for an old one.
        let mut facts = Vec::new();
        let mut others = Vec::new();
        for (file, path) in self.files() {
            let is_setting = ROOT_MARKERS
                .iter()
                .chain([&config_file])
                .any(|name| path == Path::new(name));
            let is_in_package = path.iter().count() == 3
                && metadata_of_package(path).is_some()
                && classify(path).is_none();
            if is_setting || !facts_in(path).is_empty() {
                facts.push(file);
            } else if is_in_package || is_ebuild(path) || is_shared(path) {
                others.push(file);
            }
        }
        let mut store = Overlay::over(Arc::clone(&self.unchanged));
        for (files, if_unfetched) in [
            (facts, IfUnfetched::Refuse),
            (others, IfUnfetched::TakeAsEmpty),
        ] {
            for (file, blob) in files.iter().zip(self.difference.old_blobs(
                &files,
                MAX_FILE_SIZE,
                if_unfetched,
            )?) {
                store.set(file.path.clone(), blob);
            }
        }
        Ok(store)
    }

    /// Gives a tree the changed files among those that were asked for, then the `metadata.xml` of
    /// the changed packages, and then the rest of `others`.
    pub(crate) fn select_targets(&self, tree: &mut Tree, others: Vec<Target>) {
        let named: HashMap<PathBuf, Target> = tree
            .targets
            .drain(..)
            .map(|target| (target.path.clone(), target))
            .collect();

        let changed: Vec<&Path> = self
            .difference
            .files
            .iter()
            .filter_map(|file| file.path.strip_prefix(&tree.root).ok())
            .collect();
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
        for target in &mut targets {
            if is_shared(&target.path) {
                target.selected = Selected::SharedAndChanged;
            } else if self.keeps_named_files {
                // The result must not depend on whether a hook passes the staged files.
                target.selected = Selected::InGroup;
            }
        }
        if self.keeps_named_files {
            // An ebuild that is named stands for its `metadata.xml` too, which may be missing.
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
        let mut seen = HashSet::default();
        targets.retain(|target| seen.insert(target.path.clone()));
        tree.targets = targets;
    }
}

/// Many people write to a file under `profiles/`, so nobody answers for all of it.
fn is_shared(path: &Path) -> bool {
    path.starts_with("profiles")
}

/// The facts that a file holds for any other file. `path` starts at its repository's root.
fn facts_in(path: &Path) -> &'static [Fact] {
    let parts: Vec<&str> = path
        .iter()
        .map(|part| part.to_str().unwrap_or_default())
        .collect();
    match parts[..] {
        ["eclass", _] | ["metadata", "md5-cache", ..] => &[Fact::Ebuilds, Fact::OwnEbuilds],
        ["metadata", "projects.xml"] => &[Fact::Projects],
        ["metadata", "herds.xml"] => &[Fact::Herds],
        ["profiles", "updates", ..] => &[Fact::Moves],
        ["profiles", "categories"] => &[Fact::Packages],
        ["profiles", "use.desc" | "arch.list"]
        | ["profiles", "desc", _]
        | ["profiles", .., "make.defaults"] => &[Fact::GlobalFlags],
        ["profiles", .., "eapi" | "parent"] => &[Fact::Profiles],
        _ => &[],
    }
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

/// Git also lists what was deleted to make room for a link, and the files of a nested repository.
fn would_be_walked(root: &Path, file: &Path) -> bool {
    let directory = RepositoryPath {
        root: root.into(),
        inside: file.parent().unwrap_or(file).into(),
    };
    let top = file.iter().next().unwrap_or_default();
    !directory.is_behind_link() && !root::is_root(&root.join(top))
}
