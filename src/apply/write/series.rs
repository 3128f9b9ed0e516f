//! Writes one series, whole or not at all. Deletions come last, so a run that is killed has lost no file.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::directories;
use super::temporary_file::{Model, TemporaryFile};
use crate::git::blob::Blob;
use crate::messages::printable;
use crate::plan::{Change, Plan, Series};
use crate::store::{Disk, Store};

/// What is to be done at one path.
struct FileWrite<'a> {
    change: &'a Change,
    root: &'a Path,
    /// The path from the root.
    path: &'a Path,
    /// What the plan expects to find on disk.
    expected: Option<&'a Blob>,
    wanted: Option<&'a Blob>,
    phase: Phase,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    /// The writes of this phase keep the order of the plan.
    Changes,
    /// A file is deleted from its package only after everything that replaces the file is written.
    Deletions,
    Last,
}

pub(super) fn write(series: &Series, plan: &Plan) -> io::Result<()> {
    let mut new_directories = Vec::new();
    let result = write_files(series, plan, &mut new_directories);
    if result.is_err() {
        for directory in new_directories.iter().rev() {
            let _ = fs::remove_dir(directory);
        }
    }
    result
}

fn file_writes<'a>(series: &'a Series, written_last: Option<&Path>) -> Vec<FileWrite<'a>> {
    let mut writes = Vec::new();
    for change in series.changes() {
        for part in change.by_path() {
            let phase = if written_last.is_some_and(|last| part.path.starts_with(last)) {
                Phase::Last
            } else if part.after.is_none() && !part.path.starts_with("profiles") {
                Phase::Deletions
            } else {
                Phase::Changes
            };
            writes.push(FileWrite {
                change,
                root: &series.repo.tree.root,
                path: part.path,
                expected: change.earlier_result.as_ref().or(part.before),
                wanted: part.after,
                phase,
            });
        }
    }
    writes.sort_by_key(|write| write.phase);
    writes
}

fn write_files(series: &Series, plan: &Plan, new_directories: &mut Vec<PathBuf>) -> io::Result<()> {
    let named = |write: &FileWrite, error: io::Error| {
        if write.path == series.path() {
            return error;
        }
        io::Error::other(format!("{}: {error}", printable::path(write.path)))
    };
    // Everything is staged first, so that a full disk cannot leave the series half written.
    let writes = file_writes(series, plan.written_last.as_deref());
    let mut staged = Vec::new();
    for write in &writes {
        staged.push(
            write
                .stage(new_directories)
                .map_err(|error| named(write, error))?,
        );
    }

    let mut done = Vec::new();
    let mut staged = writes.iter().zip(staged).peekable();
    for phase in [Phase::Changes, Phase::Deletions, Phase::Last] {
        while let Some((write, new_file)) = staged.next_if(|(write, _)| write.phase == phase) {
            match write.carry_out(new_file) {
                Ok(Written::Now) => done.push(write),
                Ok(Written::Earlier) => {}
                Err(error) => {
                    for earlier in done.into_iter().rev() {
                        FileWrite::undo(earlier)?;
                    }
                    return Err(named(write, error));
                }
            }
        }
        delete_emptied_directories(writes.iter().filter(|write| write.phase == phase), plan);
    }
    Ok(())
}

fn delete_emptied_directories<'a>(writes: impl Iterator<Item = &'a FileWrite<'a>>, plan: &Plan) {
    let deletions: Vec<&FileWrite> = writes.filter(|write| write.wanted.is_none()).collect();
    if !deletions.is_empty() {
        directories::delete_vacated(&plan.vacated);
    }
    for deletion in deletions {
        directories::delete_empty_parents(deletion.root, deletion.path);
    }
}

enum Written {
    Now,
    /// An earlier run has made this write.
    Earlier,
}

impl FileWrite<'_> {
    fn real_path(&self) -> PathBuf {
        self.root.join(self.path)
    }

    /// `None` for a deletion.
    fn stage(&self, new_directories: &mut Vec<PathBuf>) -> io::Result<Option<TemporaryFile>> {
        let Some(wanted) = self.wanted else {
            return Ok(None);
        };
        if self.expected.is_none() {
            directories::create_parents(self.root, self.path, new_directories)?;
        }
        let old = self.change.old.as_ref();
        let old_path = self.root.join(old.map_or(self.path, |old| &old.path));
        let model = Model {
            path: &old_path,
            mode: old.map_or(wanted.mode, |old| old.blob.mode),
        };
        TemporaryFile::new(&self.real_path(), wanted, Some(model)).map(Some)
    }

    fn read_again(&self) -> io::Result<Option<Blob>> {
        let name = self.path.file_name().unwrap_or_default().display();
        Disk.blob(&self.real_path())
            .map_err(|error| io::Error::other(format!("cannot read {name} again: {error}")))
    }

    /// Checks that the file has not changed since the plan read it, and then immediately replaces or deletes it.
    fn carry_out(&self, new_file: Option<TemporaryFile>) -> io::Result<Written> {
        let on_disk = self.read_again()?;
        if !Blob::have_same_content(on_disk.as_ref(), self.expected) {
            if Blob::have_same_content(on_disk.as_ref(), self.wanted) {
                return Ok(Written::Earlier);
            }
            let name = self.path.file_name().unwrap_or_default().display();
            return Err(io::Error::other(format!(
                "{name} changed on disk while glepfix was running; run the command again"
            )));
        }
        match new_file {
            Some(staged) => staged.replace_target()?,
            None => fs::remove_file(self.real_path())?,
        }
        Ok(Written::Now)
    }

    /// Reverts the write, unless somebody has changed the file since.
    fn undo(&self) -> io::Result<()> {
        if !Blob::have_same_content(self.read_again()?.as_ref(), self.wanted) {
            return Ok(());
        }
        let path = self.real_path();
        let Some(old) = self.expected else {
            return fs::remove_file(path);
        };
        directories::create_parents(self.root, self.path, &mut Vec::new())?;
        let model = self.wanted.map(|wanted| Model {
            path: &path,
            mode: wanted.mode,
        });
        TemporaryFile::new(&path, old, model)?.replace_target()
    }
}
