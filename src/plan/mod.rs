//! Turns a workspace into a plan. The report, the diff, the write and the commit are all views of
//! that plan, so they cannot disagree.

mod branch;
mod change;
mod change_set;
mod draft;
mod each_file;
mod file_run;
mod generated;
mod manifest;
mod merge_base;
mod merging;
mod record;
mod repo_context;
mod request;
mod result;
mod since;
mod subject;
#[cfg(test)]
mod tests;
mod uncommitted;
mod workspace;

pub(crate) use change::{Change, File, PathChange, Reason, WorkTree};
pub(crate) use change_set::{ChangeSet, Series};
pub(crate) use draft::Draft;
pub(crate) use repo_context::{RepoContext, Source};
pub(crate) use request::{Keep, Request};
pub(crate) use result::Plan;
pub(crate) use subject::Subject;
pub(crate) use workspace::Workspace;
