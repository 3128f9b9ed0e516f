//! Puts change sets together into series, and leaves out the sets that cannot be carried out.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::changes::change::Change;
use super::changes::change_set::{ChangeSet, Description};
use super::changes::manifests::{self, Obstacle};
use super::changes::series::Series;
use super::file_run::FileRun;
use super::proposal::{Planner, Proposal};
use super::request::Request;
use super::result::Plan;
use crate::engine::Diagnostic;
use crate::files::kind::{MANIFEST, UPDATES};
use crate::syntax::updates::FileOrder;

pub(super) fn assemble(proposal: Proposal<'_>, request: Request) -> Result<Plan<'_>> {
    let Proposal {
        planner,
        sets,
        report,
        links,
        vacated,
        written_last,
    } = proposal;
    let mut plan = Plan {
        planner,
        is_of_index: false,
        series: Vec::new(),
        report,
        vacated,
        written_last,
    };
    plan.add_series(grouped(sets, planner), request)?;

    let mut blocked = HashSet::default();
    let mut errors = Vec::new();
    if !links.is_empty() {
        let changed: HashSet<PathBuf> = plan
            .series
            .iter()
            .flat_map(|series| &series.sets)
            .flat_map(real_paths)
            .collect();
        for link in links {
            if let Some(Obstacle { path, error }) =
                manifests::obstacle_behind(link.repo, &link.target.path)
                && changed.contains(&link.repo.tree.root.join(&path))
            {
                blocked.insert(link.repo.tree.root.join(path));
                errors.push(*error);
            }
        }
        plan.leave_out(&blocked, request)?;
    }
    plan.add_errors(errors)?;
    Ok(plan)
}

/// Sets share a series if they may have a file in common: a Manifest or a shared file. The sets for
/// `profiles/updates` also share a series, because a line may move between those files.
fn grouped(sets: Vec<ChangeSet<'_>>, planner: Planner) -> Vec<Series<'_>> {
    let mut all = Vec::<Series>::new();
    let mut indexes = HashMap::default();
    for set in sets {
        let Some(path) = set
            .changes
            .first()
            .map(Change::path)
            .or(set.shared.first().map(|file| &*file.target.path))
        else {
            continue;
        };
        let common = if planner == Planner::AllOrNothing || !set.shared.is_empty() {
            Path::new(".")
        } else if path.starts_with(UPDATES) {
            Path::new(UPDATES)
        } else {
            manifests::directory_of(path).unwrap_or(path)
        };
        let key = (std::ptr::from_ref(set.repo), common.as_os_str().to_owned());
        let index = *indexes.entry(key).or_insert(all.len());
        match all.get_mut(index) {
            Some(series) => series.sets.push(set),
            None => all.push(Series::of(set.repo, vec![set])),
        }
    }
    for series in all
        .iter_mut()
        .filter(|series| planner == Planner::Rules && series.path().starts_with(UPDATES))
    {
        // A line is written into the later file before it is taken out of the earlier one.
        let name = |set: &ChangeSet| {
            set.changes[0]
                .path()
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        series
            .sets
            .sort_by(|one, other| FileOrder::of(&name(other)).cmp(&FileOrder::of(&name(one))));
    }
    all
}

/// The real paths of the files that a set changes, and of the Manifests that may list them.
pub(super) fn real_paths(set: &ChangeSet) -> Vec<PathBuf> {
    let own = set
        .changes
        .iter()
        .flat_map(Change::by_path)
        .map(|part| part.path);
    let root = &set.repo.tree.root;
    let mut paths = Vec::new();
    for path in own.chain(set.shared.iter().map(|file| &*file.target.path)) {
        paths.push(root.join(path));
        paths.extend(
            manifests::directory_of(path).map(|directory| root.join(directory).join(MANIFEST)),
        );
    }
    paths
}

/// Removes from `series`, and returns, the sets that need to change a real path in `blocked`.
fn take_blocked<'a>(series: &mut Series<'a>, blocked: &HashSet<PathBuf>) -> Vec<ChangeSet<'a>> {
    let is_blocked =
        |set: &mut ChangeSet| real_paths(set).iter().any(|path| blocked.contains(path));
    series.sets.extract_if(.., is_blocked).collect()
}

/// The sets that were removed from a series, and the errors that say why.
#[derive(Default)]
struct LeftOut<'a> {
    sets: Vec<ChangeSet<'a>>,
    errors: Vec<Diagnostic>,
}

/// Computes the common changes of `series`, and removes the sets for which that fails.
fn complete<'a>(series: &mut Series<'a>, request: Request) -> LeftOut<'a> {
    let mut left_out = LeftOut::default();
    while let Err(obstacles) = series.add_common_changes() {
        let root = &series.repo.tree.root;
        let blocked = obstacles
            .iter()
            .map(|obstacle| root.join(&obstacle.path))
            .collect();
        let mut sets = take_blocked(series, &blocked);
        if sets.is_empty() {
            sets = std::mem::take(&mut series.sets);
        }
        left_out.sets.append(&mut sets);
        left_out
            .errors
            .extend(obstacles.into_iter().map(|obstacle| *obstacle.error));
    }
    if !request.keeps_manifests {
        series.forget_manifests();
    }
    left_out
}

impl<'a> Plan<'a> {
    fn add_series(&mut self, mut new: Vec<Series<'a>>, request: Request) -> Result<()> {
        let results: Vec<LeftOut> = new
            .par_iter_mut()
            .map(|series| complete(series, request))
            .collect();
        let mut left_out = LeftOut::default();
        for mut result in results {
            left_out.sets.append(&mut result.sets);
            left_out.errors.append(&mut result.errors);
        }
        new.retain(|series| series.changes().next().is_some());
        self.series.append(&mut new);
        self.report_as_unchanged(&left_out.sets, request)?;
        self.add_errors(left_out.errors)
    }

    pub(super) fn add_errors(&mut self, mut errors: Vec<Diagnostic>) -> Result<()> {
        if self.planner == Planner::AllOrNothing && !errors.is_empty() {
            let causes: Vec<String> = errors.iter().map(Diagnostic::as_refusal).collect();
            bail!(causes.join("; "));
        }
        self.report.diagnostics.append(&mut errors);
        Ok(())
    }

    /// Leaves out, and returns, the sets that need to change a real path in `blocked`.
    pub(super) fn leave_out(
        &mut self,
        blocked: &HashSet<PathBuf>,
        request: Request,
    ) -> Result<Vec<ChangeSet<'a>>> {
        let mut sets = Vec::new();
        let mut shortened = Vec::new();
        for mut series in std::mem::take(&mut self.series) {
            let mut taken = take_blocked(&mut series, blocked);
            if taken.is_empty() {
                self.series.push(series);
            } else {
                shortened.push(series);
            }
            sets.append(&mut taken);
        }
        self.report_as_unchanged(&sets, request)?;
        self.add_series(shortened, request)?;
        Ok(sets)
    }

    /// Replaces the findings in the files of `sets`, because the existing findings assume that the fixes are applied.
    fn report_as_unchanged(&mut self, sets: &[ChangeSet], request: Request) -> Result<()> {
        let mut paths = HashSet::default();
        let mut findings = Vec::new();
        for set in sets {
            let Description::Fixes { target, .. } = set.description else {
                continue;
            };
            let run = FileRun {
                repo: set.repo,
                target,
                edit: None,
                request,
            };
            paths.insert(run.shown());
            if self.planner == Planner::Rules {
                findings.extend(
                    run.findings_if_unchanged(set.changes.first().and_then(Change::before))?,
                );
            }
        }
        self.report
            .diagnostics
            .retain(|diagnostic| !paths.contains(&*diagnostic.at.path));
        self.report.diagnostics.append(&mut findings);
        Ok(())
    }
}
