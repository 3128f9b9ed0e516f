//! Builds the finished plan from a workspace. The rules and every edit go through this module.

use std::collections::BTreeSet;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use foldhash::HashSet;

use super::assemble::assemble;
use super::generated;
use super::proposal::{EditCommand, Proposal};
use super::request::Request;
use super::result::Plan;
use super::since::staged::StagedFiles;
use super::uncommitted::{creations, earlier_run, removals, work_tree};
use super::workspace::Workspace;
use crate::git::blob::Blob;
use crate::messages::{listed, printable};
use crate::store::{Disk, Store};

impl<'a> Plan<'a> {
    /// Plans an edit, or with `None` the fixes of the selected rules.
    pub(crate) fn new(
        workspace: &'a Workspace,
        edit: Option<&dyn EditCommand>,
        request: Request,
    ) -> Result<Self> {
        let mut plan = match Self::from_store(workspace, edit, request) {
            Ok(plan) => plan,
            Err(refusal) => return Err(explained(refusal, workspace, edit, request)),
        };
        if workspace.store.differs_from_work_tree() {
            // A commit is planned from HEAD, but must match the diff that the work tree would give.
            let users_files = earlier_run::undo(&mut plan, request)?;
            let users_workspace = workspace.read_from(Arc::new(users_files))?;
            let shown = Plan::from_store(&users_workspace, edit, request).map_err(|refusal| {
                anyhow!(
                    "with your uncommitted changes, {refusal:#}; stash or delete those changes first"
                )
            })?;
            work_tree::keep_what_is_shown(&mut plan, shown, &*workspace.store, request)?;
        }

        plan.series
            .sort_by_cached_key(|series| series.repo.shown(series.path()).into_os_string());
        for repo in &workspace.repos {
            plan.report
                .notes
                .extend(generated::notes(repo, &plan.series));
        }
        plan.is_of_index = workspace.staged.is_some();
        for series in plan.series.iter().filter(|_| plan.is_of_index) {
            for change in series.changes().filter(|change| change.old.is_none()) {
                if series.repo.tree.root.join(change.path()).exists() {
                    let shown = printable::path(&series.repo.shown(change.path()));
                    plan.report.notes.push(format!(
                        "{shown} exists, but is not staged; stage it with `git add`"
                    ));
                }
            }
        }
        // An edit that searches for its files counts only those that it changes.
        plan.report.checked = plan.report.checked.max(plan.changed());
        plan.report
            .diagnostics
            .extend(workspace.failures.iter().cloned());
        plan.report.sort();
        Ok(plan)
    }

    /// Leaves out the fixes that would overwrite unstaged work, or a file that pre-commit did not pass to glepfix.
    pub(crate) fn spare_unstaged_work(
        &mut self,
        staged: &StagedFiles,
        request: Request,
    ) -> Result<()> {
        let mut blocked = HashSet::default();
        let mut unstaged = BTreeSet::new();
        let mut not_passed = BTreeSet::new();
        for series in &self.series {
            for change in series.changes() {
                let path = series.repo.tree.root.join(change.path());
                let shown = printable::path(&series.repo.shown(change.path()));
                let on_disk = Disk
                    .file_or_link(&path)
                    .with_context(|| format!("cannot read {shown}"))?;
                if !Blob::have_same_content(on_disk.as_ref(), change.before()) {
                    // `Plan::new` has already added a note for a new file that exists but is not staged.
                    unstaged.extend(change.old.as_ref().map(|_| shown));
                } else if !change.is_of_manifest() && !staged.may_write(&path, change) {
                    not_passed.insert(shown);
                } else {
                    continue;
                }
                blocked.insert(path);
            }
        }
        self.leave_out(&blocked, request)?;
        self.report.sort();
        if !unstaged.is_empty() {
            self.report.notes.push(format!(
                "these files were not fixed, because they have unstaged changes: {}; run `glepfix \
                 --write` on the package or file, then stage the result with `git add`",
                listed(&Vec::from_iter(unstaged))
            ));
        }
        if !not_passed.is_empty() {
            self.report.notes.push(format!(
                "these files were not fixed, because pre-commit did not pass them to glepfix: {}; \
                 run `glepfix --staged --write`",
                listed(&Vec::from_iter(not_passed))
            ));
        }
        Ok(())
    }

    /// The plan for the files in the workspace's store.
    fn from_store(
        workspace: &'a Workspace,
        edit: Option<&dyn EditCommand>,
        request: Request,
    ) -> Result<Self> {
        let proposal = match edit {
            Some(edit) => edit.propose(workspace, request)?,
            None => Proposal::of_rules(workspace, request)?,
        };
        let mut plan = assemble(proposal, request)?;
        for repo in &workspace.repos {
            creations::leave_out_tracked(&mut plan, repo, request)?;
        }
        for series in &plan.series {
            removals::require_committed(series)?;
        }
        Ok(plan)
    }
}

/// Adds a hint to `refusal` if the commit is refused only because HEAD lacks the user's uncommitted work.
fn explained(
    refusal: anyhow::Error,
    workspace: &Workspace,
    edit: Option<&dyn EditCommand>,
    request: Request,
) -> anyhow::Error {
    let passes_on_disk = |on_disk: Workspace| Plan::from_store(&on_disk, edit, request).is_ok();
    if workspace.store.differs_from_work_tree()
        && workspace
            .read_from(Arc::new(Disk))
            .is_ok_and(passes_on_disk)
    {
        return anyhow!(
            "{refusal:#} (--commit reads the files from HEAD and does not see your uncommitted \
             changes; commit your changes first)"
        );
    }
    refusal
}
