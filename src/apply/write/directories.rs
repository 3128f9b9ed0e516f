//! Directories are made with their first file and deleted with their last, as in git.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::files::kind::is_temporary;
use crate::messages::printable;
use crate::store::{Disk, EntryKind, Store};

/// Creates the missing directories above `file`, and adds them to `created`.
pub(super) fn create_parents(
    root: &Path,
    file: &Path,
    created: &mut Vec<PathBuf>,
) -> io::Result<()> {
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

pub(super) fn delete_empty_parents(root: &Path, file: &Path) {
    for directory in file
        .ancestors()
        .skip(1)
        .filter(|directory| !directory.as_os_str().is_empty())
    {
        // This fails for a directory that is not empty, which then stays.
        let _ = fs::remove_dir(root.join(directory));
    }
}

/// Deletes each of `directories` that contains only directories and glepfix's temporary files.
pub(super) fn delete_vacated(directories: &[PathBuf]) {
    for directory in directories {
        if !directory.is_symlink() && is_vacant(directory) {
            let _ = delete_vacant(directory);
        }
    }
}

fn is_vacant(directory: &Path) -> bool {
    Disk.list(directory).is_ok_and(|entries| {
        entries.iter().all(|entry| match entry.kind {
            EntryKind::Directory => is_vacant(&directory.join(&entry.name)),
            EntryKind::Other => is_temporary(&entry.name),
        })
    })
}

/// Unlike `remove_dir_all`, this fails if a file was created after the `is_vacant` check.
fn delete_vacant(directory: &Path) -> io::Result<()> {
    for entry in Disk.list(directory)? {
        let path = directory.join(&entry.name);
        if is_temporary(&entry.name) {
            fs::remove_file(path)?;
        } else if entry.kind == EntryKind::Directory {
            delete_vacant(&path)?;
        }
    }
    fs::remove_dir(directory)
}
