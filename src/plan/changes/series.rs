//! Change sets that have files in common, with their net changes.

use std::collections::BTreeMap;
use std::path::Path;

use foldhash::HashSet;

use super::change::Change;
use super::change_set::{ChangeSet, SharedFile};
use super::manifests::{self, Obstacle};
use crate::plan::repo_context::RepoContext;

/// A series is written whole or not at all, and no two series change the same file.
pub(crate) struct Series<'a> {
    pub(crate) repo: &'a RepoContext,
    pub(crate) sets: Vec<ChangeSet<'a>>,
    /// The combined changes of all sets: first to the Manifests, then to the shared files.
    common_changes: Vec<Change>,
}

impl<'a> Series<'a> {
    /// A series whose `common_changes` are not computed yet.
    pub(crate) fn of(repo: &'a RepoContext, sets: Vec<ChangeSet<'a>>) -> Self {
        Self {
            repo,
            sets,
            common_changes: Vec::new(),
        }
    }

    /// Computes the changes to the shared files and the Manifests, replacing any earlier result.
    pub(crate) fn add_common_changes(&mut self) -> Result<(), Vec<Obstacle>> {
        let sets: Vec<&ChangeSet> = self.sets.iter().collect();
        let packages = packages_of(&sets).collect();
        self.common_changes = shared_changes(self.repo, &sets, &packages)?;

        let changes: Vec<&Change> = self.changes().collect();
        let mut manifests = manifests::changes(self.repo, &*self.repo.store, &changes)?;
        // A Manifest that a set moves or edits keeps its place among the files of that set.
        let mut of_sets = Vec::new();
        if !manifests.is_empty() {
            let paths: HashSet<&Path> = changes.iter().map(|change| change.path()).collect();
            of_sets.extend(manifests.extract_if(.., |manifest| paths.contains(manifest.path())));
        }
        for moved in of_sets {
            if let Some(change) = self
                .changes_mut()
                .find(|change| change.path() == moved.path())
            {
                change.new = moved.new;
            }
        }
        self.common_changes.splice(0..0, manifests);
        Ok(())
    }

    /// Saves memory: thick Manifests take many times the memory of the files that they list.
    pub(crate) fn forget_manifests(&mut self) {
        self.common_changes
            .retain(|change| !change.is_of_manifest());
    }

    /// The net changes, in a safe order of writing. A Manifest comes before the files that it lists: if the run is
    /// killed in between, the next run still finds the old file, and so checks the Manifest again.
    pub(crate) fn changes(&self) -> impl Iterator<Item = &Change> {
        let of_sets = self.sets.iter().flat_map(|set| &set.changes);
        self.common_changes.iter().chain(of_sets)
    }

    pub(crate) fn changes_mut(&mut self) -> impl Iterator<Item = &mut Change> {
        let of_sets = self.sets.iter_mut().flat_map(|set| &mut set.changes);
        self.common_changes.iter_mut().chain(of_sets)
    }

    /// The changes, without the updates of Manifests that follow from other changes.
    pub(crate) fn own_changes(&self) -> impl Iterator<Item = &Change> {
        self.changes().filter(|change| !change.is_of_manifest())
    }

    /// The file under whose name the series is sorted and reported.
    pub(crate) fn path(&self) -> &Path {
        self.own_changes()
            .next()
            .map_or(Path::new(""), Change::path)
    }
}

/// The packages of those `sets` that change shared files.
pub(super) fn packages_of<'a>(sets: &'a [&ChangeSet]) -> impl Iterator<Item = String> + 'a {
    let sharing = sets.iter().filter(|set| !set.shared.is_empty());
    sharing.filter_map(|set| set.subject.package_name())
}

/// The changes to the shared files of `sets`, after the change sets of `packages` are applied.
pub(super) fn shared_changes(
    repo: &RepoContext,
    sets: &[&ChangeSet],
    packages: &HashSet<String>,
) -> Result<Vec<Change>, Vec<Obstacle>> {
    let mut files = BTreeMap::<usize, &SharedFile>::new();
    for file in sets.iter().flat_map(|set| &set.shared) {
        files.insert(file.position, file);
    }
    let mut changes = Vec::new();
    let mut obstacles = Vec::new();
    for file in files.values() {
        match file.change_for(repo, packages) {
            Ok(change) if change.old == change.new => {}
            Ok(change) => changes.push(change),
            Err(error) => obstacles.push(Obstacle {
                path: file.target.path.clone(),
                error,
            }),
        }
    }
    if obstacles.is_empty() {
        Ok(changes)
    } else {
        Err(obstacles)
    }
}
