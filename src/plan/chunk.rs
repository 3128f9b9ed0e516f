//! A run of one repository's files, which one thread plans.

use super::planner::Planner;
use super::{Plan, RepoContext, Request, UserEdit, Workspace};
use crate::repo::FactsError;
use crate::repo::target::Target;

const FILES_IN_CHUNK: usize = 128;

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
        for target in self.targets {
            let planner = Planner {
                repo: self.repo,
                target,
                edit,
                request,
            };
            planner.add_to(&mut plan)?;
            after_each_file();
        }
        Ok(plan)
    }
}
