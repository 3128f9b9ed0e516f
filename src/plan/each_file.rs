//! Plans that treat each file on its own, so that the files can be handled in parallel.

use std::io;

use rayon::prelude::*;

use super::file_run::FileRun;
use super::record::{Examined, record, record_missing, record_skipped};
use super::repo_context::Source;
use super::request::Request;
use super::result::Plan;
use super::workspace::Workspace;
use super::{merging, uncommitted};
use crate::engine::UserEdit;
use crate::facts::FactsError;
use crate::store::{Disk, FileContent, Links, Store};

/// Files differ much in their cost. Left alone, rayon cuts the list into a few long tasks, and one
/// thread is still busy with the costly ones when the others have nothing left.
const FILES_PER_TASK: usize = 128;

impl<'a> Plan<'a> {
    /// The fixes of the selected rules.
    pub(crate) fn of_rules(workspace: &'a Workspace, request: Request) -> Result<Self, FactsError> {
        plan_each_file(workspace, None, request)
    }

    /// The same edit to each of the workspace's files, and nothing else.
    pub(crate) fn of_file_edit(
        workspace: &'a Workspace,
        edit: UserEdit,
        request: Request,
    ) -> Result<Self, FactsError> {
        plan_each_file(workspace, Some(edit), request)
    }
}

fn plan_each_file<'a>(
    workspace: &'a Workspace,
    edit: Option<UserEdit>,
    request: Request,
) -> Result<Plan<'a>, FactsError> {
    let total = workspace
        .repos
        .iter()
        .map(|repo| repo.tree.targets.len())
        .sum();
    let bar = request.progress.start("Checking", total);
    let mut plan = Plan::default();
    for repo in &workspace.repos {
        let parts = repo
            .tree
            .targets
            .par_iter()
            .with_max_len(FILES_PER_TASK)
            .try_fold(Plan::default, |mut part, target| {
                add_file(
                    &mut part,
                    FileRun {
                        repo,
                        target,
                        facts: &repo.facts,
                        edit,
                        request,
                    },
                )?;
                bar.advance();
                Ok(part)
            });
        // They are joined in order, so that the error is the same for any number of threads.
        for part in parts.collect::<Vec<Result<Plan, FactsError>>>() {
            plan = plan.joined_with(part?);
        }
    }
    match merging::merged(std::mem::take(&mut plan.series)) {
        Ok(series) => plan.series = series,
        Err(obstacle) => return Err(FactsError::unusable(&obstacle.at.path, &obstacle.message)),
    }
    Ok(plan.finished(workspace))
}

/// The content that the plan starts from.
struct Contents {
    in_store: FileContent,
    /// For a commit, the file in the work tree if it is not the one in HEAD.
    uncommitted: Option<FileContent>,
}

fn read(run: FileRun) -> io::Result<Contents> {
    let path = run.repo.tree.path_of(run.target);
    let limit = run.target.kind.size_limit();
    let in_store = run.repo.store.read(&path, limit, Links::Refuse)?;
    let mut uncommitted = None;
    if run.repo.source == Source::Commit {
        uncommitted =
            Some(Disk.read(&path, limit, Links::Refuse)?).filter(|on_disk| *on_disk != in_store);
    }
    Ok(Contents {
        in_store,
        uncommitted,
    })
}

fn add_file<'a>(plan: &mut Plan<'a>, run: FileRun<'a, '_>) -> Result<(), FactsError> {
    if run.is_unaffected() {
        return Ok(());
    }
    let Contents {
        in_store,
        uncommitted,
    } = match read(run) {
        Ok(contents) => contents,
        Err(error) => {
            plan.fail(&run.shown(), format!("cannot read the file: {error}"));
            return Ok(());
        }
    };
    if let Some(facts) = &run.repo.work_tree_facts {
        return uncommitted::add_file(plan, run, facts, &in_store, uncommitted.as_ref());
    }
    match &in_store {
        FileContent::Bytes(bytes) => {
            record(plan, run, Examined::new(Some(bytes), run.examine(bytes)?));
        }
        FileContent::Missing => record_missing(plan, run)?,
        FileContent::NotRegular => record_skipped(plan, run),
    }
    Ok(())
}
