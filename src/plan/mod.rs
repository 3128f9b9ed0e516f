//! Turns a workspace into a plan. The report, the diff, the write and the commit are all views of
//! that plan, so they cannot disagree.

mod assemble;
mod changes;
mod draft;
mod each_file;
mod file_run;
mod finish;
mod generated;
mod merge_base;
mod one_file;
mod proposal;
mod repo_context;
mod report;
mod request;
mod result;
mod since;
#[cfg(test)]
mod tests;
mod uncommitted;
mod workspace;

pub(crate) use changes::change::{Change, File, PathChange, Reason};
pub(crate) use changes::change_set::{
    BugTrailer, ChangeSet, Description, SharedEdit, SharedFile, TrailerKind,
};
pub(crate) use changes::replay::{Replay, SetPart};
pub(crate) use changes::series::Series;
pub(crate) use changes::subject::Subject;
pub(crate) use draft::Draft;
pub(crate) use each_file::MissingFiles;
pub(crate) use proposal::{EditCommand, Planner, Proposal};
pub(crate) use repo_context::RepoContext;
pub(crate) use report::Report;
pub(crate) use request::Request;
pub(crate) use result::Plan;
pub(crate) use since::staged::HookCaller;
pub(crate) use workspace::{TargetInRepo, Workspace};
