//! Files that other tools generate from ours, and that a change leaves out of date.

use std::path::Path;

use foldhash::HashSet;

use super::{ChangeSet, RepoContext};
use crate::repo::store::{FileContent, Links, MAX_FILE_SIZE};
use crate::repo::target::{FileKind, Place};
use crate::syntax::manifest;
use crate::text::printable::shell_word;

const USE_LOCAL_DESC: &str = "profiles/use.local.desc";

/// What must be generated anew in one repository, and how.
pub(crate) fn notes(repo: &RepoContext, all_sets: &[ChangeSet]) -> Vec<String> {
    let sets: Vec<&ChangeSet> = all_sets
        .iter()
        .filter(|set| std::ptr::eq(set.repo, repo))
        .collect();
    let mut notes = Vec::new();
    if sets.is_empty() || !repo.tree.is_whole_tree() {
        return notes;
    }
    let root = shell_word(repo.tree.root.as_os_str());
    // This comes first, since a Manifest covers it too.
    if changes_local_flags(repo, &sets) {
        notes.push(format!(
            "{USE_LOCAL_DESC} is made from metadata.xml; after the change, run `pmaint regen --use-local-desc {root}`, \
             or `egencache --update-use-local-desc`"
        ));
    }
    if is_under_manifest_tree(repo, &sets) {
        notes.push(format!(
            "Manifests further up (GLEP 74) cover the changed files; after the change, run \
             `gemato update --profile ebuild {root}`"
        ));
    }
    notes
}

/// A file that cannot be read is there, and is taken to have nothing in it.
fn read(repo: &RepoContext, path: &Path) -> Option<Vec<u8>> {
    match repo.store.read(path, MAX_FILE_SIZE, Links::Follow) {
        Ok(FileContent::Bytes(bytes)) => Some(bytes),
        Ok(FileContent::Missing | FileContent::NotRegular) => None,
        Err(_) => Some(Vec::new()),
    }
}

fn changes_local_flags(repo: &RepoContext, sets: &[&ChangeSet]) -> bool {
    let has_flags = |content: &Vec<u8>| memchr::memmem::find(content, b"<flag").is_some();
    let packages = sets
        .iter()
        .filter(|set| set.kind == FileKind::Metadata(Place::Package));
    let mut contents = packages
        .flat_map(|set| &set.changes)
        .flat_map(|change| change.before.iter().chain([&change.after]));
    contents.any(has_flags) && read(repo, &repo.tree.root.join(USE_LOCAL_DESC)).is_some()
}

fn is_under_manifest_tree(repo: &RepoContext, sets: &[&ChangeSet]) -> bool {
    let mut seen = HashSet::default();
    for set in sets {
        let Some(target) = set.changes.last() else {
            continue;
        };
        // A Manifest beside a `metadata.xml` is kept right.
        let own = if set.kind.line_form().is_some() { 1 } else { 2 };
        for directory in target.path.ancestors().skip(own) {
            if !seen.insert(directory.as_os_str()) || !directory.starts_with(&repo.tree.root) {
                break;
            }
            if has_tree_manifest(repo, directory) {
                return true;
            }
        }
    }
    false
}

fn has_tree_manifest(repo: &RepoContext, directory: &Path) -> bool {
    read(repo, &directory.join("Manifest"))
        .is_some_and(|content| manifest::covers_subdirectories(&content))
        || ["Manifest.gz", "Manifest.files.gz"]
            .iter()
            .any(|name| read(repo, &directory.join(name)).is_some())
}
