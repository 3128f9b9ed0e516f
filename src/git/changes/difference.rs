//! One comparison, with its files and their old contents.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;

use super::by_program::Comparison;
use super::changed_file::{ChangedFile, FileVersion};
use super::revisions::Revisions;
use super::{by_libgit2, by_program};
use crate::git::objects::Objects;
use crate::git::{Git, GitError, Libgit2Repository, ObjectId, ObjectReader};

/// The files that differ between two sides, including untracked and deleted files.
pub(crate) struct Difference {
    /// The real path of the work tree.
    pub(crate) top: PathBuf,
    /// The commit that the files are compared with; `None` for the index, and before the first commit.
    pub(crate) base: Option<ObjectId>,
    /// The commit of the new side, if that is not the work tree or the index.
    pub(crate) tip: Option<ObjectId>,
    pub(crate) files: Vec<ChangedFile>,
    pub(crate) reader: Arc<ObjectReader>,
}

impl Difference {
    /// Compares the `parts` of the work tree that contains `directory`. If `parts` is empty, compares the whole tree.
    pub(crate) fn between(
        revisions: Revisions,
        directory: &Path,
        parts: &[PathBuf],
    ) -> Result<Self, GitError> {
        let mut difference = match Git::discover(directory) {
            Ok(git) => Self::ask_git(&git, revisions, parts)?,
            Err(GitError::NotInstalled) => Self::ask_libgit2(directory, revisions)?,
            Err(error) => return Err(error),
        };
        difference.join_untracked_with_deleted();
        Ok(difference)
    }

    fn ask_git(git: &Git, revisions: Revisions, parts: &[PathBuf]) -> Result<Self, GitError> {
        let untracked = || match revisions.until {
            Some(_) => Ok(Vec::new()),
            None => by_program::untracked_files(git, parts),
        };
        let tracked = || -> Result<_, GitError> {
            let tip = by_program::commit(git, revisions.until.unwrap_or("HEAD"))?;
            let since = by_program::commit(git, revisions.since)?;
            let files_since = |base| {
                let comparison = match revisions.until {
                    Some(_) => Comparison::Commits {
                        old: base,
                        new: tip,
                    },
                    None => Comparison::WorkTreeWith(base),
                };
                by_program::tracked_files(git, parts, comparison)
            };
            // After a migration the merge base is slow to find. It is usually `since` itself, so the
            // comparison with `since` runs in parallel with the search.
            let (base, files) = rayon::join(
                || by_program::merge_base(git, since, tip),
                || files_since(since),
            );
            let base = base?.ok_or_else(|| revisions.without_merge_base())?;
            let files = if base == since {
                files?
            } else {
                files_since(base)?
            };
            Ok(Self {
                tip: revisions.until.map(|_| tip),
                ..Self::of_program(git, Some(base), files)
            })
        };

        let (untracked, tracked) = rayon::join(untracked, tracked);
        let mut difference = tracked?;
        difference.files.extend(untracked?);
        Ok(difference)
    }

    fn ask_libgit2(directory: &Path, revisions: Revisions) -> Result<Self, GitError> {
        let libgit2 = Libgit2Repository::open(directory)?;
        let (commits, files) = by_libgit2::changed_files(&libgit2, revisions)?;
        let objects = Objects::in_directory(&libgit2.repository.commondir().join("objects"))?;
        Ok(Self {
            top: libgit2.top,
            base: Some(commits.base.into()),
            tip: commits.tip.map(ObjectId::from),
            files,
            reader: Arc::new(ObjectReader::Libgit2(objects)),
        })
    }

    /// Git lists a file that was only removed from the index twice: as deleted and as untracked. This joins the two.
    fn join_untracked_with_deleted(&mut self) {
        let deleted = self
            .files
            .iter()
            .filter(|file| file.new == FileVersion::Absent);
        let mut old_versions: HashMap<PathBuf, FileVersion> =
            deleted.map(|file| (file.path.clone(), file.old)).collect();
        for file in self.files.iter_mut().filter(|file| !file.existed()) {
            file.old = old_versions.remove(&file.path).unwrap_or(file.old);
        }
        self.files.retain(|file| {
            file.new != FileVersion::Absent || old_versions.contains_key(&file.path)
        });
    }

    /// Whether a tracked file in the `parts` of the work tree differs from HEAD.
    pub(crate) fn has_edits(&self, parts: &[PathBuf]) -> Result<bool, GitError> {
        if let (ObjectReader::Program { git, .. }, Some(base)) = (&*self.reader, self.base) {
            let head = by_program::commit(git, "HEAD")?;
            // Comparing two commits is cheaper than a second look at every file.
            let committed = Comparison::Commits {
                old: base,
                new: head,
            };
            if by_program::tracked_files(git, &[], committed)? == self.files {
                return Ok(false);
            }
            return Ok(
                !by_program::tracked_files(git, parts, Comparison::WorkTreeWith(head))?.is_empty(),
            );
        }
        let since_head = Revisions {
            since: "HEAD",
            until: None,
        };
        let files = Self::ask_libgit2(&self.top, since_head)?.files;
        Ok(files
            .iter()
            .any(|file| parts.iter().any(|part| file.path.starts_with(part))))
    }

    /// Compares the index with `base`, or with HEAD if `base` is `None`.
    pub(crate) fn staged(git: &Git, base: Option<ObjectId>) -> Result<Self, GitError> {
        let comparison = base.map_or(Comparison::IndexWithHead, Comparison::IndexWith);
        let files = by_program::tracked_files(git, &[], comparison)?;
        Ok(Self::of_program(git, base, files).without_repositories())
    }

    /// Compares the work tree with the index, which then counts as the base.
    pub(crate) fn unstaged(git: &Git) -> Result<Self, GitError> {
        let (untracked, tracked) = rayon::join(
            || by_program::untracked_files(git, &[]),
            || by_program::tracked_files(git, &[], Comparison::WorkTreeWithIndex),
        );
        let mut files = untracked?;
        files.extend(tracked?);
        match files.iter().find(|file| file.is_unmerged) {
            Some(file) => Err(GitError::Unmerged(file.path.clone())),
            None => Ok(Self::of_program(git, None, files).without_repositories()),
        }
    }

    fn of_program(git: &Git, base: Option<ObjectId>, files: Vec<ChangedFile>) -> Self {
        Self {
            top: git.top.clone(),
            base,
            tip: None,
            files,
            reader: Arc::new(ObjectReader::of_program(git)),
        }
    }

    /// Leaves out submodules and untracked git repositories.
    pub(crate) fn without_repositories(mut self) -> Self {
        self.files.retain(|file| !file.is_repository());
        self
    }

    /// Whether a partial clone has not fetched the old side of a file.
    pub(crate) fn lacks_old_blobs(&self) -> bool {
        let ids: Vec<ObjectId> = self.files.iter().filter_map(|file| file.old.id()).collect();
        let mut stream = self.reader.stream(&ids);
        ids.iter().any(|_| matches!(stream.next(0), Ok(None)))
    }

    /// The error for a changed file that a partial clone has not fetched.
    pub(crate) fn unfetched_blobs(&self) -> GitError {
        let base = self.base.map_or("HEAD".into(), |base| base.to_string());
        let commits = [Some(base), self.tip.map(|tip| tip.to_string())];
        GitError::BlobsNotFetched(commits.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }
}
