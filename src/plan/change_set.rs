//! Changes that belong together.

use std::path::{Path, PathBuf};

use super::change::Change;
use super::repo_context::RepoContext;
use super::subject::Subject;
use crate::engine::StepOrder;

/// The changes to one subject. A set is never split across commits, but a commit may hold several.
pub(crate) struct ChangeSet {
    pub(crate) subject: Subject,
    /// A commit's first line without the subject's prefix, unless it is made from the notes of the changes.
    pub(crate) summary: Option<String>,
    /// The Gentoo bugs that get a `Bug:` trailer.
    pub(crate) bugs: Vec<usize>,
    /// With `--commit-by rule`, the step of the engine that made the changes.
    pub(crate) step: Option<StepOrder>,
    pub(crate) changes: Vec<Change>,
}

/// Change sets of which each builds on the ones before it. A series is written whole or not at
/// all, and no two series change the same file.
pub(crate) struct Series<'a> {
    pub(crate) repo: &'a RepoContext,
    /// What all the sets do together, in the order in which the files are written.
    pub(crate) changes: Vec<Change>,
    /// A file that is written only after the deletions, because a second run needs it to finish the job.
    pub(crate) written_last: Option<PathBuf>,
    /// The plan keeps these only for a commit.
    pub(crate) sets: Vec<ChangeSet>,
}

impl Series<'_> {
    /// The changes that are more than the upkeep of a Manifest.
    pub(crate) fn own_changes(&self) -> impl Iterator<Item = &Change> {
        self.changes
            .iter()
            .filter(|change| !change.is_of_manifest())
    }

    /// The file under whose name the series is sorted and reported.
    pub(crate) fn path(&self) -> &Path {
        self.own_changes()
            .next()
            .map_or(Path::new(""), Change::path)
    }
}
