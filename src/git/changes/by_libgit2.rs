//! Lists the changed files with libgit2, for systems without the `git` program.

use git2::{Delta, DiffFile, DiffOptions, Oid};

use super::changed_file::{ChangedFile, FileVersion};
use super::revisions::Revisions;
use crate::git::blob::FileMode;
use crate::git::{GitError, Libgit2Repository};

pub(super) struct ComparedCommits {
    pub(super) base: Oid,
    /// `None` if the new side is the work tree.
    pub(super) tip: Option<Oid>,
}

/// Returns the commits of the two sides, and the files that differ between them.
pub(super) fn changed_files(
    libgit2: &Libgit2Repository,
    revisions: Revisions,
) -> Result<(ComparedCommits, Vec<ChangedFile>), GitError> {
    let repository = &libgit2.repository;
    let commit = |name: &str| {
        let found = repository
            .revparse_single(name)
            .and_then(|object| object.peel_to_commit());
        found.map_err(|_| GitError::UnknownRevision(name.into()))
    };
    let since = commit(revisions.since)?;
    let tip = commit(revisions.until.unwrap_or("HEAD"))?;
    let base = repository
        .merge_base(since.id(), tip.id())
        .map_err(|_| revisions.without_merge_base())?;

    let tree = repository.find_commit(base)?.tree()?;
    let mut options = DiffOptions::new();
    options
        .include_untracked(true)
        .recurse_untracked_dirs(true)
        .include_typechange(true);
    let diff = match revisions.until {
        Some(_) => {
            repository.diff_tree_to_tree(Some(&tree), Some(&tip.tree()?), Some(&mut options))?
        }
        None => repository.diff_tree_to_workdir_with_index(Some(&tree), Some(&mut options))?,
    };
    let mut files = Vec::new();
    for delta in diff.deltas() {
        let Some(name) = delta.new_file().path() else {
            continue;
        };
        let mut new = version(&delta.new_file());
        // libgit2 may have hashed a file of the work tree, without storing it.
        if revisions.until.is_none()
            && let Some(mode) = new.mode()
            && libgit2.top.join(name).symlink_metadata().is_ok()
        {
            new = match delta.status() {
                Delta::Untracked => FileVersion::Untracked,
                _ => FileVersion::Edited { mode },
            };
        }
        files.push(ChangedFile {
            path: libgit2.top.join(name),
            old: version(&delta.old_file()),
            new,
            is_unmerged: false,
        });
    }
    let tip = revisions.until.map(|_| tip.id());
    Ok((ComparedCommits { base, tip }, files))
}

fn version(file: &DiffFile) -> FileVersion {
    if !file.exists() {
        return FileVersion::Absent;
    }
    let mode = match file.mode() {
        git2::FileMode::Commit | git2::FileMode::Tree => return FileVersion::Repository,
        git2::FileMode::Link => FileMode::Link,
        git2::FileMode::BlobExecutable => FileMode::Executable,
        _ => FileMode::Regular,
    };
    FileVersion::InGit {
        id: file.id().into(),
        mode,
    }
}
