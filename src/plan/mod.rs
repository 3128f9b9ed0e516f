//! Turns a workspace into a plan. The report, the diff, the write and the commit are all views of
//! that plan, so they cannot disagree.

mod assemble;
mod change;
mod change_set;
mod draft;
mod each_file;
mod file_run;
mod finish;
mod generated;
mod manifests;
mod merge_base;
mod one_file;
mod proposal;
mod replay;
mod repo_context;
mod report;
mod request;
mod result;
mod series;
mod since;
mod subject;
#[cfg(test)]
mod tests;
mod uncommitted;
mod workspace;

pub(crate) use change::{Change, File, PathChange, Reason};
pub(crate) use change_set::{
    BugTrailer, ChangeSet, Description, SharedEdit, SharedFile, TrailerKind,
};
pub(crate) use draft::Draft;
pub(crate) use each_file::MissingFiles;
pub(crate) use proposal::{EditCommand, Planner, Proposal};
pub(crate) use replay::{Replay, SetPart};
pub(crate) use repo_context::RepoContext;
pub(crate) use report::Report;
pub(crate) use request::Request;
pub(crate) use result::Plan;
pub(crate) use series::Series;
pub(crate) use since::staged::HookCaller;
pub(crate) use subject::Subject;
pub(crate) use workspace::{TargetInRepo, Workspace};
