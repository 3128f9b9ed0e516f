//! Atomic writes: whenever the run ends, each file is wholly old or wholly new.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::plan::{Change, FilePlan, Plan, Site};
use crate::progress::Progress;
use crate::repo::files::{self, Content, Links};

/// Writes every planned file. Those that fail leave the plan, and get an error.
pub fn write_all(plan: &mut Plan, progress: Progress) {
    let bar = progress.start("Writing", plan.files.len());
    let results: Vec<_> = plan
        .files
        .par_iter()
        .map(write_file)
        .inspect(|_| bar.advance())
        .collect();
    let (mut results, mut failures) = (results.into_iter(), Vec::new());
    plan.files.retain(|file| match results.next() {
        Some(Err(error)) => {
            failures.push((file.change.shown.clone(), error));
            false
        }
        _ => true,
    });
    // Their findings were placed in a text that is not on disk.
    let failed: HashSet<&Path> = failures.iter().map(|(shown, _)| shown.as_path()).collect();
    plan.diagnostics
        .retain(|diagnostic| !failed.contains(&*diagnostic.path));
    plan.changed = plan.files.len();
    for (shown, error) in failures {
        plan.fail(&shown, format!("the file was not written: {error}"));
    }
}

/// Removes the temporary files that a killed run has left. Only the holder of the lock may call this.
pub fn sweep(sites: &[Site]) {
    for site in sites {
        site.tree.targets.par_iter().for_each(|target| {
            for leftover in site
                .tree
                .written_paths(target)
                .map(|path| temporary_name(&path))
            {
                // There is almost never one, and one that will not go is reported when it is in the way.
                let _ = fs::remove_file(leftover);
            }
        });
    }
}

/// The leading dot keeps it out of sight of package managers, also in a `package.mask` directory.
fn temporary_name(path: &Path) -> PathBuf {
    let mut name = OsString::from(".");
    name.extend([
        path.file_name().unwrap_or_default(),
        ".glepfix-tmp".as_ref(),
    ]);
    path.with_file_name(name)
}

fn write_file(file: &FilePlan) -> io::Result<()> {
    // All is staged before anything is replaced, so that a full disk cannot part a file from its Manifest.
    let mut staged = Vec::new();
    for change in file
        .changes()
        .filter(|change| change.replaced() != change.after)
    {
        staged.push((change, Staged::new(&change.path, &change.after)?));
    }
    staged
        .iter()
        .try_for_each(|(change, _)| require_unchanged(change))?;
    let mut replaced: Option<&Change> = None;
    for (change, staged) in staged {
        if let Err(error) = staged.replace() {
            if let Some(manifest) = replaced {
                Staged::new(&manifest.path, manifest.replaced())?.replace()?;
            }
            return Err(error);
        }
        replaced = Some(change);
    }
    Ok(())
}

fn require_unchanged(change: &Change) -> io::Result<()> {
    match files::read(&change.path, change.replaced().len(), Links::Refuse)? {
        Content::Bytes(now) if now == change.replaced() => Ok(()),
        _ => Err(io::Error::other(format!(
            "{} changed on disk since it was read; run again",
            change.path.file_name().unwrap_or_default().display()
        ))),
    }
}

/// New content beside its target, with the target's mode and owner. It is removed unless it replaces the target.
struct Staged<'a> {
    target: &'a Path,
    temporary: Option<PathBuf>,
}

impl<'a> Staged<'a> {
    fn new(target: &'a Path, content: &[u8]) -> io::Result<Self> {
        let (old, temporary) = (target.symlink_metadata()?, temporary_name(target));
        let mut file = OpenOptions::new()
            .write(true)
            .create_new(true)
            .mode(old.mode() & 0o777)
            .open(&temporary)?;
        let staged = Self {
            target,
            temporary: Some(temporary),
        };
        file.write_all(content)?;
        let new = file.metadata()?;
        if (new.uid(), new.gid()) != (old.uid(), old.gid()) {
            // Only root may give a file away; others can at least keep a group of theirs.
            let _ = fchown(&file, Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(&file, None, Some(old.gid())));
        }
        if new.mode() != old.mode() {
            file.set_permissions(old.permissions())?;
        }
        Ok(staged)
    }

    fn replace(mut self) -> io::Result<()> {
        if let Some(temporary) = &self.temporary {
            fs::rename(temporary, self.target)?;
        }
        self.temporary = None;
        Ok(())
    }
}

impl Drop for Staged<'_> {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            let _ = fs::remove_file(temporary);
        }
    }
}
