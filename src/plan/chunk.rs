//! A run of one repository's files, which one thread plans.

use super::clean_files::CleanFiles;
use super::planner::{Planner, Versions};
use super::{Plan, RepoContext, Request, UserEdit, Workspace};
use crate::repo::FactsError;
use crate::repo::target::Target;

const FILES_IN_CHUNK: usize = 128;

/// This many bytes are read before any is examined. On many processors, each system call leaves the
/// branch predictor cold.
const READ_AHEAD: usize = 64 << 10;

pub(super) struct Chunk<'a> {
    repo: &'a RepoContext,
    pub(super) targets: &'a [Target],
}

impl<'a> Chunk<'a> {
    pub(super) fn all_of(workspace: &'a Workspace) -> Vec<Self> {
        let mut chunks = Vec::new();
        for repo in &workspace.repos {
            for targets in repo.tree.targets.chunks(FILES_IN_CHUNK) {
                chunks.push(Self { repo, targets });
            }
        }
        chunks
    }

    pub(super) fn plan(
        &self,
        edit: Option<UserEdit>,
        request: Request,
        after_each_file: &dyn Fn(),
    ) -> Result<Plan<'a>, FactsError> {
        let mut plan = Plan::default();
        let mut clean = CleanFiles::default();
        let mut waiting = Vec::with_capacity(self.targets.len());
        let mut waiting_bytes = 0;
        for (index, target) in self.targets.iter().enumerate() {
            let planner = Planner {
                repo: self.repo,
                target,
                edit,
                request,
            };
            let read = planner.read();
            waiting_bytes += read.as_ref().map_or(0, Versions::size);
            waiting.push((planner, read));
            if waiting_bytes < READ_AHEAD && index + 1 < self.targets.len() {
                continue;
            }
            for (planner, read) in waiting.drain(..) {
                planner.add_to(&mut plan, read, &mut clean)?;
                after_each_file();
            }
            waiting_bytes = 0;
        }
        Ok(plan)
    }
}
