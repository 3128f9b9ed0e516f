//! Atomic writes: whenever the run ends, each file is wholly old or wholly new.

use std::ffi::OsString;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use rayon::prelude::*;

use crate::plan::{Change, ChangeSet, Plan, Workspace};
use crate::repo::store::{Disk, FileContent, Links, Store};
use crate::work::Progress;

/// Less the umask.
const NEW_FILE_MODE: u32 = 0o666;

/// Writes every change set. Those that fail leave the plan, and get an error.
pub(crate) fn write_all(plan: &mut Plan, progress: Progress) {
    let bar = progress.start("Writing", plan.change_sets.len());
    let results: Vec<_> = plan
        .change_sets
        .par_iter()
        .inspect(|_| bar.advance())
        .map(write_set)
        .collect();
    let mut failures = Vec::new();
    for (set, result) in std::mem::take(&mut plan.change_sets)
        .into_iter()
        .zip(results)
    {
        match result {
            Ok(()) => plan.change_sets.push(set),
            Err(error) => failures.push((set.shown().to_owned(), error)),
        }
    }
    plan.changed = plan.change_sets.len();
    if failures.is_empty() {
        return;
    }
    // Their findings were placed in a text that is not on disk.
    let failed: HashSet<&Path> = failures.iter().map(|(shown, _)| shown.as_path()).collect();
    plan.diagnostics
        .retain(|diagnostic| !failed.contains(&*diagnostic.at.path));
    for (shown, error) in failures {
        plan.fail(&shown, format!("the file was not written: {error}"));
    }
    plan.sort_diagnostics();
}

/// Writes a file that is no part of a plan. Whatever has that name already stays as it is.
pub(crate) fn create(path: &Path, content: &[u8]) -> io::Result<()> {
    if let Some(directory) = path.parent() {
        fs::create_dir_all(directory)?;
    }
    let mut file = File::create_new(path)?;
    file.write_all(content)
        .inspect_err(|_| drop(fs::remove_file(path)))
}

/// Removes the temporary files that a killed run has left. The caller must hold the lock.
pub(crate) fn sweep(workspace: &Workspace) {
    for repo in &workspace.repos {
        repo.tree.targets.par_iter().for_each(|target| {
            for path in target.manifest().iter().chain([&target.path]) {
                // There is almost never one. One that stays is reported when it is in the way.
                let _ = fs::remove_file(temporary_name(&repo.tree.root.join(path)));
            }
        });
    }
}

/// The leading dot hides it from package managers, also in a `package.mask` directory.
fn temporary_name(path: &Path) -> PathBuf {
    let mut name = OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    name.push(".glepfix-tmp");
    path.with_file_name(name)
}

fn write_set(set: &ChangeSet) -> io::Result<()> {
    let pending: Vec<&Change> = set
        .changes
        .iter()
        .filter(|change| change.on_disk() != Some(&change.after))
        .collect();
    // All is staged first, so that a full disk cannot leave a Manifest wrong for its file.
    let mut staged = Vec::new();
    for change in &pending {
        staged.push(Staged::new(&change.path, &change.after)?);
    }
    for change in &pending {
        require_unchanged(change)?;
    }
    for (index, file) in staged.into_iter().enumerate() {
        if let Err(error) = file.replace_target() {
            roll_back(&pending[..index])?;
            return Err(error);
        }
    }
    Ok(())
}

fn roll_back(written: &[&Change]) -> io::Result<()> {
    for change in written {
        match change.on_disk() {
            Some(old) => Staged::new(&change.path, old)?.replace_target()?,
            None => fs::remove_file(&change.path)?,
        }
    }
    Ok(())
}

fn require_unchanged(change: &Change) -> io::Result<()> {
    let expected = change.on_disk();
    let is_unchanged =
        match Disk.read(&change.path, expected.map_or(0, <[u8]>::len), Links::Refuse)? {
            FileContent::Bytes(now) => expected == Some(&now),
            FileContent::Missing => expected.is_none(),
            FileContent::NotRegular => false,
        };
    if is_unchanged {
        return Ok(());
    }
    let name = change.path.file_name().unwrap_or_default().display();
    Err(io::Error::other(format!(
        "{name} changed on disk since it was read; run again"
    )))
}

/// New content beside its target, with the target's mode and owner. It is removed when dropped,
/// unless it has replaced the target.
struct Staged<'a> {
    target: &'a Path,
    temporary: Option<PathBuf>,
}

impl<'a> Staged<'a> {
    fn new(target: &'a Path, content: &[u8]) -> io::Result<Self> {
        let old = match target.symlink_metadata() {
            Ok(old) => Some(old),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let temporary = temporary_name(target);
        let mode = old.as_ref().map_or(NEW_FILE_MODE, |old| old.mode() & 0o777);
        let mut file = OpenOptions::new()
            .write(true)
            .create_new(true)
            .mode(mode)
            .open(&temporary)?;
        let staged = Self {
            target,
            temporary: Some(temporary),
        };
        file.write_all(content)?;
        if let Some(old) = old {
            copy_owner_and_mode(&old, &file)?;
        }
        Ok(staged)
    }

    fn replace_target(mut self) -> io::Result<()> {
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

fn copy_owner_and_mode(old: &Metadata, file: &File) -> io::Result<()> {
    let new = file.metadata()?;
    let has_other_owner = new.uid() != old.uid() || new.gid() != old.gid();
    if has_other_owner && fchown(file, Some(old.uid()), Some(old.gid())).is_err() {
        // Only root may give a file away. Others can at least keep a group of theirs.
        let _ = fchown(file, None, Some(old.gid()));
    }
    if new.mode() != old.mode() {
        file.set_permissions(old.permissions())?;
    }
    Ok(())
}
