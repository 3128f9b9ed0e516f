//! One comparison, with its files and their old contents.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::by_program::Comparison;
use super::changed_file::ChangedFile;
use super::{by_libgit2, by_program};
use crate::git::blob::Blob;
use crate::git::{Git, GitError, Libgit2Repository};

/// Enough to pay for starting git, which unpacks on one thread.
const BLOBS_PER_PROCESS: usize = 2000;

enum BlobSource {
    Program(Git),
    Libgit2(Libgit2Repository),
}

/// What becomes of an old file that a partial clone has not fetched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IfUnfetched {
    Refuse,
    TakeAsEmpty,
}

/// Untracked files are included, and so are deleted ones.
pub(crate) struct Difference {
    /// The revision that the files are compared with.
    pub(crate) base: String,
    pub(crate) files: Vec<ChangedFile>,
    source: BlobSource,
}

impl Difference {
    /// Compares the `parts` of the work tree around `directory` with the merge base of HEAD and `revision`.
    pub(crate) fn since(
        revision: &str,
        directory: &Path,
        parts: &[PathBuf],
    ) -> Result<Self, GitError> {
        match Git::discover(directory) {
            Ok(git) => {
                let since_merge_base = || -> Result<_, GitError> {
                    let base = by_program::merge_base(&git, revision)?;
                    let comparison = Comparison::WorkTreeWith { commit: &base };
                    Ok((by_program::tracked_files(&git, parts, comparison)?, base))
                };
                // After a migration the merge base is slow to find, so the listing does not wait for it.
                let (untracked, tracked) = rayon::join(
                    || by_program::untracked_files(&git, parts),
                    since_merge_base,
                );
                let (tracked, base) = tracked?;
                let mut files = untracked?;
                files.extend(tracked);
                Ok(Self {
                    base,
                    files,
                    source: BlobSource::Program(git),
                })
            }
            Err(GitError::NotInstalled) => {
                let libgit2 = Libgit2Repository::open(directory)?;
                let base = by_libgit2::merge_base(&libgit2, revision)?;
                Ok(Self {
                    base: base.to_string(),
                    files: by_libgit2::changed_files(&libgit2, base)?,
                    source: BlobSource::Libgit2(libgit2),
                })
            }
            Err(error) => Err(error),
        }
    }

    /// Compares the index with HEAD.
    pub(crate) fn staged(git: &Git) -> Result<Self, GitError> {
        let everything = std::slice::from_ref(&git.top);
        let files = by_program::tracked_files(git, everything, Comparison::IndexWithHead)?;
        Ok(Self::near_head(git, files))
    }

    /// Compares the work tree with the index, which then counts as the base.
    pub(crate) fn unstaged(git: &Git) -> Result<Self, GitError> {
        let everything = std::slice::from_ref(&git.top);
        let (untracked, tracked) = rayon::join(
            || by_program::untracked_files(git, everything),
            || by_program::tracked_files(git, everything, Comparison::WorkTreeWithIndex),
        );
        let mut files = untracked?;
        files.extend(tracked?);
        match files.iter().find(|file| file.is_unmerged) {
            Some(file) => Err(GitError::Unmerged(file.path.clone())),
            None => Ok(Self::near_head(git, files)),
        }
    }

    fn near_head(git: &Git, files: Vec<ChangedFile>) -> Self {
        Self {
            base: "HEAD".into(),
            files,
            source: BlobSource::Program(git.clone()),
        }
    }

    /// The files as the base has them, or `None` where it has none.
    pub(crate) fn old_blobs(
        &self,
        files: &[&ChangedFile],
        if_unfetched: IfUnfetched,
    ) -> Result<Vec<Option<Blob>>, GitError> {
        let old_files = files.iter().filter_map(|file| file.old.as_ref());
        let ids: Vec<&str> = old_files.map(|old| old.id.as_str()).collect();
        let mut contents = self.read(&ids)?.into_iter();
        let mut blobs = Vec::with_capacity(files.len());
        for file in files {
            let Some(old) = &file.old else {
                blobs.push(None);
                continue;
            };
            let content = contents.next().flatten();
            if content.is_none() && if_unfetched == IfUnfetched::Refuse {
                return Err(GitError::BlobsNotFetched(self.base.clone()));
            }
            blobs.push(Some(Blob {
                content: content.unwrap_or_default().into(),
                mode: old.mode,
            }));
        }
        Ok(blobs)
    }

    fn read(&self, ids: &[&str]) -> Result<Vec<Option<Vec<u8>>>, GitError> {
        match &self.source {
            BlobSource::Program(git) => {
                let batches: Result<Vec<_>, GitError> = ids
                    .par_chunks(BLOBS_PER_PROCESS)
                    .map(|batch| by_program::read_blobs(git, batch))
                    .collect();
                Ok(batches?.into_iter().flatten().collect())
            }
            BlobSource::Libgit2(libgit2) => ids
                .iter()
                .map(|id| by_libgit2::read_blob(libgit2, id))
                .collect(),
        }
    }
}
