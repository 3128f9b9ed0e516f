//! The targets of `--since`. They come from git's list of changes, and the tree is not walked.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

use super::Repository;
use super::git::{self, GitError};
use super::locate::Location;
use super::target::{Selected, Target, classify, metadata_of_package};
use super::tree::Tree;

/// Gives a tree the targets that differ from the merge base of HEAD and `revision`, among those
/// that were asked for.
pub(crate) fn keep_changed(tree: &mut Tree, revision: &str) -> Result<(), GitError> {
    let named: HashMap<PathBuf, _> = tree
        .targets
        .drain(..)
        .map(|target| (target.path, target.kind))
        .collect();
    let unlisted = std::mem::take(&mut tree.unlisted);
    let part = match &unlisted[..] {
        [only] if named.is_empty() => tree.root.join(only),
        _ => tree.root.clone(),
    };
    let changed = git::changed_since(&tree.root, &part, revision)?;
    let changed: Vec<&Path> = changed
        .iter()
        .filter_map(|path| path.strip_prefix(&tree.root).ok())
        .collect();

    let own_changes = changed
        .iter()
        .map(|path| (path.to_path_buf(), Selected::Directly));
    let package_changes = changed
        .iter()
        .filter_map(|path| Some((metadata_of_package(path)?, Selected::ThroughPackage)));
    let mut seen = HashSet::default();
    for (path, selected) in own_changes.chain(package_changes) {
        if !seen.insert(path.clone()) {
            continue;
        }
        let kind = match named.get(&path) {
            Some(&kind) => Some(kind),
            None if unlisted.iter().any(|directory| path.starts_with(directory)) => {
                classify(&path).filter(|_| would_be_walked(&tree.root, &path))
            }
            None => None,
        };
        tree.targets.extend(kind.map(|kind| Target {
            path,
            kind,
            selected,
        }));
    }
    Ok(())
}

/// Git also lists what was deleted to make room for a link, and the files of a nested repository.
fn would_be_walked(root: &Path, file: &Path) -> bool {
    let directory = Location {
        root: root.into(),
        inside: file.parent().unwrap_or(file).into(),
    };
    let top = file.iter().next().unwrap_or_default();
    !directory.is_behind_link() && !Repository::is_root(&root.join(top))
}
