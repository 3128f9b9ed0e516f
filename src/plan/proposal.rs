//! What the rules or an edit want to change, before it is finished into a plan.

use std::path::PathBuf;

use anyhow::Result;

use super::changes::change_set::ChangeSet;
use super::report::Report;
use super::request::Request;
use super::workspace::{TargetInRepo, Workspace};

/// A change that the user decides on.
pub(crate) trait EditCommand {
    /// Reads only through the workspace's stores, and keeps nothing: a commit beside uncommitted work
    /// asks a second time, with another workspace. An error refuses the whole command.
    fn propose<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Proposal<'a>>;
}

/// Who has made the change sets. It decides what happens when one of them cannot be carried out.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Planner {
    /// The file stays as it is, with its findings.
    #[default]
    Rules,
    /// The package or file stays as it is, with an error, and the others are done.
    EditOfEach,
    /// The command is refused.
    AllOrNothing,
}

#[derive(Default)]
pub(crate) struct Proposal<'a> {
    pub(crate) planner: Planner,
    /// Sets with a summary of their own are committed in this order.
    pub(crate) sets: Vec<ChangeSet<'a>>,
    pub(crate) report: Report,
    /// The targets that are no regular files. A Manifest may list one that is a link.
    pub(crate) links: Vec<TargetInRepo<'a>>,
    /// The real paths of the directories that are deleted once they hold no file. A killed run may
    /// have emptied them already.
    pub(crate) vacated: Vec<PathBuf>,
    /// A file, or a directory of files, that is written only after the deletions, because a second
    /// run needs it to finish the job. The path starts at the root.
    pub(crate) written_last: Option<PathBuf>,
}

impl Proposal<'_> {
    /// Gives the note if nothing changes, and no finding says why.
    pub(crate) fn note_if_done_already(&mut self, note: impl Into<String>) {
        if self.sets.is_empty() && self.report.diagnostics.is_empty() && self.report.checked > 0 {
            self.report.notes.push(note.into());
        }
    }
}
