//! The changes that the rules or an edit propose, before they are assembled into a plan.

use std::path::PathBuf;

use anyhow::Result;

use super::changes::change_set::ChangeSet;
use super::report::Report;
use super::request::Request;
use super::workspace::{TargetInRepo, Workspace};

/// A change that the user decides on.
pub(crate) trait EditCommand {
    /// Must read only through the workspace's stores, and keep no state: with uncommitted work,
    /// `--commit` calls this a second time, with another workspace. An error refuses the whole command.
    fn propose<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Proposal<'a>>;
}

/// What proposed the change sets. This decides what happens when a set cannot be carried out.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Planner {
    /// The file stays as it is, with its findings.
    #[default]
    Rules,
    /// The package or file stays as it is and gets an error. The other sets are carried out.
    EditOfEach,
    /// The command is refused.
    AllOrNothing,
}

#[derive(Default)]
pub(crate) struct Proposal<'a> {
    pub(crate) planner: Planner,
    /// Sets with a `Description::Summary` are committed in this order.
    pub(crate) sets: Vec<ChangeSet<'a>>,
    pub(crate) report: Report,
    /// The targets that are not regular files. Such a target may be a symbolic link that a Manifest lists.
    pub(crate) links: Vec<TargetInRepo<'a>>,
    /// The real paths of the directories to delete once they contain no file. A killed run may have
    /// emptied them already.
    pub(crate) vacated: Vec<PathBuf>,
    /// A file, or a directory of files, that is written only after the deletions, because a second
    /// run needs it to finish the job. The path starts at the root.
    pub(crate) written_last: Option<PathBuf>,
}

impl Proposal<'_> {
    /// Adds `note` if files were checked, nothing changes, and no finding explains why.
    pub(crate) fn note_if_done_already(&mut self, note: impl Into<String>) {
        if self.sets.is_empty() && self.report.diagnostics.is_empty() && self.report.checked > 0 {
            self.report.notes.push(note.into());
        }
    }
}
