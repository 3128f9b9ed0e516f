//! What libgit2 says of the changed files, where the `git` program is missing.

use git2::{Delta, DiffOptions, Oid};

use super::changed_file::{ChangedFile, OldFile};
use crate::git::blob::FileMode;
use crate::git::{GitError, Libgit2Repository};

pub(super) fn merge_base(libgit2: &Libgit2Repository, revision: &str) -> Result<Oid, GitError> {
    let repository = &libgit2.repository;
    let commit = |name: &str| {
        let found = repository
            .revparse_single(name)
            .and_then(|object| object.peel_to_commit());
        found.map_err(|_| GitError::UnknownRevision(name.into()))
    };
    repository
        .merge_base(commit(revision)?.id(), commit("HEAD")?.id())
        .map_err(|_| GitError::NoMergeBase(revision.into()))
}

pub(super) fn changed_files(
    libgit2: &Libgit2Repository,
    base: Oid,
) -> Result<Vec<ChangedFile>, GitError> {
    let repository = &libgit2.repository;
    let tree = repository.find_commit(base)?.tree()?;
    let mut options = DiffOptions::new();
    options
        .include_untracked(true)
        .recurse_untracked_dirs(true)
        .include_typechange(true)
        .ignore_submodules(true);
    let diff = repository.diff_tree_to_workdir_with_index(Some(&tree), Some(&mut options))?;
    let mut files = Vec::new();
    for delta in diff.deltas() {
        let Some(name) = delta.new_file().path() else {
            continue;
        };
        let old = delta.old_file();
        let mode = match old.mode() {
            git2::FileMode::Link => FileMode::Link,
            git2::FileMode::BlobExecutable => FileMode::Executable,
            _ => FileMode::Regular,
        };
        files.push(ChangedFile {
            path: libgit2.top.join(name),
            is_added_or_deleted: delta.status() != Delta::Modified,
            is_unmerged: false,
            has_new_mode: delta.status() == Delta::Modified
                && old.mode() != delta.new_file().mode(),
            old: old.exists().then(|| OldFile {
                id: old.id().to_string(),
                mode,
            }),
        });
    }
    Ok(files)
}

/// `None` if a partial clone has not fetched the blob.
pub(super) fn read_blob(
    libgit2: &Libgit2Repository,
    id: &str,
) -> Result<Option<Vec<u8>>, GitError> {
    match libgit2.repository.find_blob(Oid::from_str(id)?) {
        Ok(blob) => Ok(Some(blob.content().into())),
        Err(error) if error.code() == git2::ErrorCode::NotFound => Ok(None),
        Err(error) => Err(error.into()),
    }
}
