//! Atomic writes: whenever the run ends, each file is wholly old or wholly new.

mod directories;
mod series;
mod temporary_file;

use std::fs::{self};
use std::io::{self};
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use rayon::prelude::*;
use temporary_file::{TemporaryFile, temporary_name};

use crate::git::blob::Blob;
use crate::parallel::Progress;
use crate::plan::{Plan, Workspace};

/// Writes every series. A series that fails is removed from `plan.series`, and is reported as an error.
pub(crate) fn write_all(plan: &mut Plan, progress: Progress) {
    let bar = progress.start("Writing", plan.series.len());
    let results: Vec<_> = plan
        .series
        .par_iter()
        .inspect(|_| bar.advance())
        .map(|series| series::write(series, plan))
        .collect();
    let mut unwritten = HashSet::<PathBuf>::default();
    let mut failures = Vec::new();
    for (series, result) in std::mem::take(&mut plan.series).into_iter().zip(results) {
        let Err(error) = result else {
            plan.series.push(series);
            continue;
        };
        unwritten.extend(
            series
                .own_changes()
                .map(|change| series.repo.shown(change.path())),
        );
        failures.push((series.repo.shown(series.path()), error));
    }
    if failures.is_empty() {
        return;
    }
    // The positions of these findings refer to a text that is not on disk.
    plan.report
        .diagnostics
        .retain(|diagnostic| !unwritten.contains(&*diagnostic.at.path));
    for (shown, error) in failures {
        plan.report
            .fail(&shown, format!("the file was not written: {error}"));
    }
    plan.report.sort();
}

/// Writes a new file that is not part of a plan. Fails if `path` already exists. The caller must hold the lock.
pub(crate) fn create(path: &Path, content: &[u8]) -> io::Result<()> {
    if let Some(directory) = path.parent() {
        fs::create_dir_all(directory)?;
    }
    let staged = TemporaryFile::new(path, &Blob::regular(content), None)?;
    if path.symlink_metadata().is_ok() {
        return Err(io::ErrorKind::AlreadyExists.into());
    }
    staged.replace_target()
}

/// Deletes the temporary files and empty directories that a killed run has left. The caller must hold the lock.
pub(crate) fn sweep(workspace: &Workspace, plan: &Plan) {
    directories::delete_vacated(&plan.vacated);
    for repo in &workspace.repos {
        repo.tree.targets.par_iter().for_each(|target| {
            for path in target.manifest().iter().chain([&target.path]) {
                // A killed run rarely leaves a temporary file. If the file cannot be deleted, the write
                // that needs its name reports the error.
                let _ = fs::remove_file(temporary_name(&repo.tree.root.join(path)));
            }
        });
    }
}
