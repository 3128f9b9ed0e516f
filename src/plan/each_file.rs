//! Proposals that treat each file on its own, so that the files can be handled in parallel.

use std::cell::RefCell;
use std::io;

use bstr::ByteSlice;
use rayon::prelude::*;

use super::changes::change::{Change, Reason};
use super::changes::change_set::{ChangeSet, Description};
use super::changes::subject::Subject;
use super::file_run::FileRun;
use super::proposal::{Planner, Proposal};
use super::request::Request;
use super::workspace::{TargetInRepo, Workspace};
use crate::engine::{FileEdit, FileView, Fixes, Outcome, Step};
use crate::facts::FactsError;
use crate::files::kind::{FileKind, UPDATES};
use crate::files::target::Selected;
use crate::fix::Findings;
use crate::git::blob::{Blob, FileMode};
use crate::store::{FileContent, Links};

/// Files differ greatly in cost. By default, rayon splits the list into a few long tasks, and one thread
/// is still busy with the costly files when the other threads are idle.
const FILES_PER_TASK: usize = 128;

/// What an edit does where a package has no `metadata.xml`, or the mask does not exist.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MissingFiles {
    Create,
    Skip,
}

impl<'a> Proposal<'a> {
    /// The fixes of the selected rules.
    pub(super) fn of_rules(workspace: &'a Workspace, request: Request) -> Result<Self, FactsError> {
        let (mut proposal, _) = Self::of_each(
            &workspace.targets(),
            request,
            |proposal, TargetInRepo { repo, target }| {
                proposal.add_file(FileRun {
                    repo,
                    target,
                    edit: None,
                    request,
                })
            },
        )?;
        for repo in workspace
            .repos
            .iter()
            .filter(|repo| repo.settings.rules.read(FileKind::Updates))
        {
            proposal.vacated.push(repo.tree.root.join(UPDATES));
        }
        Ok(proposal)
    }

    /// Proposes the same edit for each file. Also returns the `Seen` value that `next_fixes` filled in
    /// for each file, in the order of `files`.
    pub(crate) fn of_edit<Seen: Default + Send>(
        files: &[TargetInRepo<'a>],
        request: Request,
        command: &'static str,
        missing: MissingFiles,
        next_fixes: impl Fn(FileView, &mut Seen, &mut Findings) -> Fixes + Sync,
    ) -> Result<(Self, Vec<Seen>), FactsError> {
        let (mut proposal, seen) =
            Self::of_each(files, request, |proposal, TargetInRepo { repo, target }| {
                let seen = RefCell::new(Seen::default());
                let edit = FileEdit {
                    command,
                    creates_file: missing == MissingFiles::Create,
                    fixes: &|file, findings| next_fixes(file, &mut seen.borrow_mut(), findings),
                };
                proposal.add_file(FileRun {
                    repo,
                    target,
                    edit: Some(edit),
                    request,
                })?;
                Ok(seen.take())
            })?;
        proposal.planner = Planner::EditOfEach;
        Ok((proposal, seen))
    }

    fn of_each<Seen: Send>(
        files: &[TargetInRepo<'a>],
        request: Request,
        add: impl Fn(&mut Self, TargetInRepo<'a>) -> Result<Seen, FactsError> + Sync,
    ) -> Result<(Self, Vec<Seen>), FactsError> {
        let bar = request.progress.start("Checking", files.len());
        let propose = |files: &[TargetInRepo<'a>]| {
            let mut part = Self::default();
            let mut seen = Vec::with_capacity(files.len());
            for &file in files {
                seen.push(add(&mut part, file)?);
                bar.advance();
            }
            Ok((part, seen))
        };
        // A short list is split into smaller tasks, since it may consist of a few large files.
        let task_size = files
            .len()
            .div_ceil(FILES_PER_TASK)
            .clamp(1, FILES_PER_TASK);
        let parts: Vec<Result<_, FactsError>> = files
            .par_chunks(task_size)
            .with_max_len(1)
            .map(propose)
            .collect();

        // The parts are joined in order, so that the error is the same for any number of threads.
        let mut whole = Self::default();
        let mut all_seen = Vec::with_capacity(files.len());
        for part in parts {
            let (mut part, mut seen) = part?;
            whole.sets.append(&mut part.sets);
            whole.links.append(&mut part.links);
            whole.report.append(part.report);
            all_seen.append(&mut seen);
        }
        Ok((whole, all_seen))
    }

    fn add_file(&mut self, run: FileRun<'a, '_>) -> Result<(), FactsError> {
        if run.is_unaffected() {
            return Ok(());
        }
        let FileRun { repo, target, .. } = run;
        match repo.store.read(
            &repo.tree.path_of(target),
            target.kind.size_limit(),
            Links::Refuse,
        ) {
            Ok(FileContent::Bytes(bytes)) if run.is_template(&bytes) => {
                self.report.templates.push(run.shown());
            }
            Ok(FileContent::Bytes(bytes)) => {
                self.add_outcome(run, Some(&bytes), run.examine(&bytes)?);
            }
            Ok(FileContent::Missing) => self.add_missing(run)?,
            Ok(FileContent::NotRegular) => {
                self.links.push(TargetInRepo { repo, target });
                if target.kind != FileKind::Projects && target.selected != Selected::ThroughFacts {
                    self.report.skipped.push(run.shown());
                }
            }
            Err(error) => self
                .report
                .fail(&run.shown(), format!("cannot read the file: {error}")),
        }
        Ok(())
    }

    fn add_missing(&mut self, run: FileRun<'a, '_>) -> Result<(), FactsError> {
        match run.is_needed(&run.repo.facts) {
            Ok(false) => {}
            Ok(true) if run.was_missing_before()? => {}
            Ok(true) if run.creates_file() => self.add_outcome(run, None, run.new_file()?),
            Ok(true) => self.report.without_file += 1,
            Err(error) if run.creates_file() => self
                .report
                .fail(&run.shown(), format!("the file was not created: {error}")),
            Err(error) => self.report.notes.push(format!(
                "cannot check whether a package needs a metadata.xml: {error}"
            )),
        }
        Ok(())
    }

    /// `before` is the content that the engine has started from, or `None` for a new file.
    fn add_outcome(&mut self, run: FileRun<'a, '_>, before: Option<&[u8]>, mut outcome: Outcome) {
        match run.target.kind {
            FileKind::Projects => {}
            FileKind::Metadata(_) => self.report.checked += 1,
            _ if run.edit.is_none() && run.job().rules().is_empty() => {
                self.report.unexamined.push(run.shown());
            }
            _ => self.report.checked += 1,
        }
        if let Some(rewritten) = &mut outcome.rewritten {
            match change_set(
                run,
                before,
                &rewritten.bytes,
                std::mem::take(&mut rewritten.steps),
            ) {
                Ok(set) => self.sets.push(set),
                Err(error) => {
                    self.report
                        .fail(&run.shown(), format!("cannot read the file: {error}"));
                    outcome.discard_fixes();
                }
            }
        }
        if !outcome.diagnostics.is_empty() {
            self.report.diagnostics.extend(run.findings_of(outcome));
        }
    }
}

fn change_set<'a>(
    run: FileRun<'a, '_>,
    before: Option<&[u8]>,
    after: &[u8],
    steps: Vec<Step>,
) -> io::Result<ChangeSet<'a>> {
    let FileRun { repo, target, .. } = run;
    let real_path = repo.tree.path_of(target);
    let mode = repo.store.mode(&real_path)?.unwrap_or(FileMode::Regular);
    let blob = |content: &[u8]| Blob {
        content: content.into(),
        mode,
    };
    let after = Some(after).filter(|content| !is_spent(run, content));
    Ok(ChangeSet {
        repo,
        subject: Subject::of(&real_path, target),
        description: Description::Fixes { target, steps },
        bugs: Vec::new(),
        changes: vec![Change::in_place(
            &target.path,
            before.map(blob),
            after.map(blob),
            Reason::Content,
        )],
        shared: Vec::new(),
    })
}

/// Whether to delete the file: it is an empty file of `profiles/updates`, or an edit has left at most a
/// header in a file of a directory such as `package.mask/`.
fn is_spent(run: FileRun, content: &[u8]) -> bool {
    let kind = run.target.kind;
    if kind == FileKind::Updates {
        return content.is_empty();
    }
    let is_in_directory = run
        .target
        .path
        .parent()
        .is_some_and(|parent| parent.iter().any(|part| part == kind.file_name()));
    run.edit.is_some()
        && kind.line_form().is_some()
        && is_in_directory
        && kind
            .parse_profile_file(&content.to_str_lossy())
            .is_ok_and(|file| file.has_only_header())
}
