//! For `--commit` with uncommitted work: compares, path by path, the plan made from HEAD with the plan made from the
//! work tree, which the diff shows. Where the plans differ, nothing is committed, and the run says why.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use foldhash::{HashMap, HashSet};

use crate::engine::{Diagnostic, Origin};
use crate::fix::Severity;
use crate::git::blob::Blob;
use crate::messages::{Message, listed, printable};
use crate::plan::assemble::real_paths;
use crate::plan::changes::change::PathChange;
use crate::plan::proposal::Planner;
use crate::plan::repo_context::RepoContext;
use crate::plan::request::Request;
use crate::plan::result::Plan;
use crate::store::{Disk, Store};

/// How the work tree differs from HEAD at a path that the two plans treat differently.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FileState {
    Edited,
    Untracked,
    /// The file is deleted, not checked out, or replaced by a link.
    Absent,
    /// The file is the same, so the plans differ because of other files.
    Unchanged,
    /// Neither HEAD nor the work tree has the file, and only one plan would create it.
    Nowhere,
}

impl FileState {
    fn of(in_head: Option<&Blob>, on_disk: Option<&Blob>) -> Self {
        match (in_head, on_disk) {
            (None, None) => Self::Nowhere,
            (None, Some(_)) => Self::Untracked,
            (Some(_), None) => Self::Absent,
            (Some(old), Some(new)) if new.is_link() && !old.is_link() => Self::Absent,
            _ if Blob::have_same_content(in_head, on_disk) => Self::Unchanged,
            _ => Self::Edited,
        }
    }

    fn advice(self) -> &'static str {
        match self {
            Self::Absent => {
                "check out the file (with `git sparse-checkout add` in a sparse checkout), or \
                 commit its deletion first"
            }
            Self::Untracked => "commit or delete the file first, or use --write",
            Self::Edited | Self::Unchanged | Self::Nowhere => {
                "commit or stash your changes first, or use --write"
            }
        }
    }

    /// What follows the file's name in a message.
    fn predicate(self) -> &'static str {
        match self {
            Self::Edited => "has uncommitted edits",
            Self::Untracked => "is untracked or ignored",
            Self::Absent => "was deleted, was replaced by a symbolic link, or is not checked out",
            Self::Unchanged => "depends on other files that are not committed, such as an ebuild",
            Self::Nowhere => "is in a package whose ebuilds have uncommitted changes",
        }
    }
}

/// A path that the two plans treat differently.
struct Disagreement {
    shown: PathBuf,
    state: FileState,
    is_of_manifest: bool,
    is_changed_from_head: bool,
    is_changed_in_diff: bool,
}

impl Disagreement {
    /// Whether the plan would overwrite the user's work, or commit it.
    fn refuses_run(&self, planner: Planner) -> bool {
        match self.state {
            _ if self.is_of_manifest || planner == Planner::AllOrNothing => true,
            FileState::Edited => self.is_changed_from_head,
            FileState::Untracked => self.is_changed_in_diff || planner != Planner::Rules,
            FileState::Absent | FileState::Unchanged | FileState::Nowhere => false,
        }
    }

    fn state_for_refusal(&self) -> FileState {
        match self.state {
            FileState::Absent if self.is_of_manifest => FileState::Edited,
            state => state,
        }
    }

    fn as_finding(&self, planner: Planner) -> Diagnostic {
        // A file that the user is still working on need not fail a run of the rules over the whole tree.
        let is_being_worked_on = match self.state {
            FileState::Edited => planner == Planner::Rules,
            FileState::Absent | FileState::Untracked => {
                planner == Planner::Rules && !self.is_changed_in_diff
            }
            FileState::Unchanged | FileState::Nowhere => false,
        };
        let severity = if is_being_worked_on {
            Severity::Warning
        } else {
            Severity::Error
        };
        Diagnostic {
            severity,
            ..left_as_it_is(&self.shown, self.state.predicate(), self.state.advice())
        }
    }
}

fn left_as_it_is(shown: &Path, predicate: &str, advice: &'static str) -> Diagnostic {
    let message =
        Message::new(format!("the file was not changed, because it {predicate}")).help(advice);
    Diagnostic::error(shown, Origin::Commit, message)
}

/// Removes from `plan` the changes that differ from those in `shown`, or refuses the run. `plan` takes
/// over the report of `shown`, whose findings are about the files in the user's work tree.
pub(crate) fn keep_what_is_shown(
    plan: &mut Plan,
    mut shown: Plan,
    head: &dyn Store,
    request: Request,
) -> Result<()> {
    let planner = plan.planner;
    let disagreements = disagreements(plan, &shown, head)?;
    let refusing = disagreements
        .values()
        .filter(|found| found.refuses_run(planner));
    let mut causes_by_advice = BTreeMap::<&str, Vec<String>>::new();
    for found in refusing {
        let state = found.state_for_refusal();
        let cause = format!("{} {}", printable::path(&found.shown), state.predicate());
        causes_by_advice
            .entry(state.advice())
            .or_default()
            .push(cause);
    }
    if !causes_by_advice.is_empty() {
        let sentences = causes_by_advice
            .iter()
            .map(|(advice, causes)| format!("{}; {advice}", listed(causes)));
        bail!(sentences.collect::<Vec<_>>().join(". "));
    }

    let blocked: HashSet<PathBuf> = disagreements.keys().cloned().collect();
    plan.leave_out(&blocked, request)?;
    let left_sets = shown.leave_out(&blocked, request)?;
    plan.report = shown.report;
    plan.report.diagnostics.extend(
        disagreements
            .values()
            .map(|found| found.as_finding(planner)),
    );
    for set in left_sets {
        for change in &set.changes {
            if !blocked.contains(&set.repo.tree.root.join(change.path())) {
                let predicate =
                    "must change together with another file that has uncommitted changes";
                plan.report.diagnostics.push(left_as_it_is(
                    &set.repo.shown(change.path()),
                    predicate,
                    FileState::Edited.advice(),
                ));
            }
        }
    }
    Ok(())
}

/// What one plan does at one path.
#[derive(Clone, Copy)]
struct PlannedAt<'a> {
    repo: &'a RepoContext,
    part: PathChange<'a>,
    is_of_manifest: bool,
}

fn by_real_path<'a>(plan: &'a Plan) -> HashMap<PathBuf, PlannedAt<'a>> {
    let mut planned = HashMap::default();
    for series in &plan.series {
        for change in series.changes() {
            for part in change.by_path() {
                let at = PlannedAt {
                    repo: series.repo,
                    part,
                    is_of_manifest: change.is_of_manifest(),
                };
                planned.insert(series.repo.tree.root.join(part.path), at);
            }
        }
    }
    planned
}

/// The key is the real path.
fn disagreements(
    plan: &Plan,
    shown: &Plan,
    head: &dyn Store,
) -> Result<BTreeMap<PathBuf, Disagreement>> {
    let (from_head, in_diff) = (by_real_path(plan), by_real_path(shown));
    let mut all = BTreeMap::new();
    for (path, either) in from_head.iter().chain(&in_diff) {
        let (one, other) = (from_head.get(path), in_diff.get(path));
        if let (Some(one), Some(other)) = (one, other)
            && Blob::have_same_content(one.part.before, other.part.before)
            && Blob::have_same_content(one.part.after, other.part.after)
        {
            continue;
        }
        let shown = either.repo.shown(either.part.path);
        let cannot_read = || format!("cannot read {}", shown.display());
        let in_head = head.file_or_link(path).with_context(cannot_read)?;
        let on_disk = Disk.file_or_link(path).with_context(cannot_read)?;
        all.insert(
            path.clone(),
            Disagreement {
                state: FileState::of(in_head.as_ref(), on_disk.as_ref()),
                shown,
                is_of_manifest: either.is_of_manifest,
                is_changed_from_head: one.is_some(),
                is_changed_in_diff: other.is_some(),
            },
        );
    }

    // If the plans disagree on a file, do not also report the file's Manifest.
    let files: HashSet<PathBuf> = all
        .iter()
        .filter(|(_, found)| !found.is_of_manifest)
        .map(|(path, _)| path.clone())
        .collect();
    for set in plan
        .series
        .iter()
        .chain(&shown.series)
        .flat_map(|series| &series.sets)
    {
        let paths = real_paths(set);
        if paths.iter().any(|path| files.contains(path)) {
            for manifest in paths.iter().filter(|path| !files.contains(*path)) {
                all.remove(manifest);
            }
        }
    }
    Ok(all)
}
