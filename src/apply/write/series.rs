//! Writes one series, whole or not at all. Deletions come last, so a run that is killed has lost no file.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::staged::{Model, Staged};
use crate::git::blob::Blob;
use crate::plan::{Change, PathChange, Series, WorkTree};
use crate::store::{Disk, Store};
use crate::text::printable;

/// What is to be done at one path.
struct FileWrite<'a> {
    change: &'a Change,
    /// The path from the root.
    path: &'a Path,
    /// What the plan expects to find on disk.
    expected: Option<&'a Blob>,
    wanted: Option<&'a Blob>,
}

pub(super) fn write(series: &Series) -> io::Result<()> {
    let root = &series.repo.tree.root;
    let writes = file_writes(series);
    let mut new_directories = Vec::new();
    let result = write_files(series, &writes, &mut new_directories);
    if result.is_err() {
        for directory in new_directories.iter().rev() {
            let _ = fs::remove_dir(directory);
        }
        return result;
    }
    for deletion in writes.iter().filter(|write| write.wanted.is_none()) {
        remove_empty_parents(root, deletion.path);
    }
    Ok(())
}

fn file_writes<'a>(series: &'a Series) -> Vec<FileWrite<'a>> {
    let mut writes = Vec::new();
    for change in &series.changes {
        for PathChange {
            path,
            before,
            after,
        } in change.by_path()
        {
            let expected = match &change.work_tree {
                WorkTree::AlreadyFixed(on_disk)
                    if Blob::have_same_content(Some(on_disk), after) =>
                {
                    after
                }
                WorkTree::AlreadyFixed(on_disk) => Some(on_disk),
                _ => before,
            };
            if expected != after {
                writes.push(FileWrite {
                    change,
                    path,
                    expected,
                    wanted: after,
                });
            }
        }
    }
    writes.sort_by_key(|write| {
        (
            Some(write.path) == series.written_last.as_deref(),
            write.wanted.is_none(),
        )
    });
    writes
}

fn write_files(
    series: &Series,
    writes: &[FileWrite],
    new_directories: &mut Vec<PathBuf>,
) -> io::Result<()> {
    let root = &series.repo.tree.root;
    let named = |write: &FileWrite, error: io::Error| {
        if write.path == series.path() {
            return error;
        }
        io::Error::other(format!("{}: {error}", printable::path(write.path)))
    };
    // Everything is staged first, so that a full disk cannot leave the series half written.
    let mut staged = Vec::new();
    for write in writes {
        staged.push(
            write
                .stage(root, new_directories)
                .map_err(|error| named(write, error))?,
        );
    }
    let mut pending = Vec::new();
    for (write, staged) in writes.iter().zip(staged) {
        if !write.is_done(root)? {
            pending.push((write, staged));
        }
    }
    let mut done = Vec::new();
    for (write, staged) in pending {
        let result = match staged {
            Some(staged) => staged.replace_target(),
            None => fs::remove_file(root.join(write.path)),
        };
        if let Err(error) = result {
            for earlier in done.into_iter().rev() {
                FileWrite::undo(earlier, root)?;
            }
            return Err(named(write, error));
        }
        done.push(write);
    }
    Ok(())
}

impl FileWrite<'_> {
    /// `None` for a deletion.
    fn stage(&self, root: &Path, new_directories: &mut Vec<PathBuf>) -> io::Result<Option<Staged>> {
        let Some(wanted) = self.wanted else {
            return Ok(None);
        };
        if self.expected.is_none() {
            create_parents(root, self.path, new_directories)?;
        }
        let old = self.change.old.as_ref();
        let old_path = root.join(old.map_or(self.path, |old| &old.path));
        let model = Model {
            path: &old_path,
            mode: old.map_or(wanted.mode, |old| old.blob.mode),
        };
        Staged::new(&root.join(self.path), wanted, Some(model)).map(Some)
    }

    /// Whether a killed run has made this write already. It is an error if the file is neither the
    /// expected nor the wanted one.
    fn is_done(&self, root: &Path) -> io::Result<bool> {
        let name = self.path.file_name().unwrap_or_default().display();
        let on_disk = Disk
            .blob(&root.join(self.path))
            .map_err(|error| io::Error::other(format!("cannot read {name} again: {error}")))?;
        if Blob::have_same_content(on_disk.as_ref(), self.expected) {
            return Ok(false);
        }
        if Blob::have_same_content(on_disk.as_ref(), self.wanted) {
            return Ok(true);
        }
        Err(io::Error::other(format!(
            "{name} changed on disk since it was read; run again"
        )))
    }

    fn undo(&self, root: &Path) -> io::Result<()> {
        let path = root.join(self.path);
        let Some(old) = self.expected else {
            return fs::remove_file(path);
        };
        let model = self.wanted.map(|wanted| Model {
            path: &path,
            mode: wanted.mode,
        });
        Staged::new(&path, old, model)?.replace_target()
    }
}

/// Makes the missing directories above a file, and adds them to the list.
fn create_parents(root: &Path, file: &Path, created: &mut Vec<PathBuf>) -> io::Result<()> {
    let mut directory = root.to_owned();
    for name in file.parent().unwrap_or(file) {
        directory.push(name);
        match fs::create_dir(&directory) {
            Ok(()) => created.push(directory.clone()),
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(error),
            Err(_) if directory.is_symlink() => {
                return Err(io::Error::other(format!(
                    "{} is a symbolic link",
                    printable::path(&directory)
                )));
            }
            Err(_) => {}
        }
    }
    Ok(())
}

/// As in git, a directory goes with its last file.
fn remove_empty_parents(root: &Path, file: &Path) {
    for directory in file
        .ancestors()
        .skip(1)
        .filter(|directory| !directory.as_os_str().is_empty())
    {
        // This fails for a directory that is not empty, which then stays.
        let _ = fs::remove_dir(root.join(directory));
    }
}
