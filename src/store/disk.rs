//! The file system as a store. A FIFO, a symbolic link or a huge file cannot block a read or exhaust memory.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use rustix::buffer::spare_capacity;
use rustix::fs::{AtFlags, FileType, Mode, OFlags};
use rustix::io::Errno;

use super::{DirectoryEntry, EntryKind, FileContent, Links, Store};
use crate::git;
use crate::git::blob::FileMode;

pub(crate) struct Disk;

fn read_open_file(file: File, limit: usize) -> io::Result<FileContent> {
    let status = rustix::fs::fstat(&file)?;
    if FileType::from_raw_mode(status.st_mode) != FileType::RegularFile {
        return Ok(FileContent::NotRegular);
    }
    let size = usize::try_from(status.st_size)
        .unwrap_or(usize::MAX)
        .min(limit);
    let mut bytes = Vec::with_capacity(size + 1);
    let count = rustix::io::read(&file, spare_capacity(&mut bytes))?;
    // The read asked for `size + 1` bytes. Getting exactly `size` proves the end of the file, without a second call.
    if count != size {
        file.take((limit + 1).saturating_sub(count) as u64)
            .read_to_end(&mut bytes)?;
    }
    Ok(FileContent::Bytes(bytes))
}

/// Whether the error proves that nothing is at the path.
fn proves_absence(error: Errno) -> bool {
    matches!(
        error,
        Errno::NOENT | Errno::NOTDIR | Errno::NAMETOOLONG | Errno::LOOP
    )
}

/// `None` if there is no such directory.
fn open_listing(directory: &Path) -> io::Result<Option<fs::ReadDir>> {
    match fs::read_dir(directory) {
        Ok(listing) => Ok(Some(listing)),
        Err(error) if Errno::from_io_error(&error).is_some_and(proves_absence) => Ok(None),
        Err(error) => Err(error),
    }
}

impl Store for Disk {
    fn read(&self, path: &Path, limit: usize, links: Links) -> io::Result<FileContent> {
        let mut flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC | OFlags::NOCTTY;
        if links == Links::Refuse {
            flags |= OFlags::NOFOLLOW;
        }
        let file = match rustix::fs::open(path, flags, Mode::empty()) {
            Ok(descriptor) => File::from(descriptor),
            Err(Errno::NOENT | Errno::NOTDIR) => return Ok(FileContent::Missing),
            Err(Errno::LOOP | Errno::MLINK | Errno::NXIO) => return Ok(FileContent::NotRegular),
            Err(error) => return Err(error.into()),
        };
        read_open_file(file, limit)
    }

    fn mode(&self, path: &Path) -> io::Result<Option<FileMode>> {
        let status = match rustix::fs::lstat(path) {
            Ok(status) => status,
            Err(error) if proves_absence(error) => return Ok(None),
            Err(error) => return Err(error.into()),
        };
        let is_executable = Mode::from_raw_mode(status.st_mode).contains(Mode::XUSR);
        Ok(match FileType::from_raw_mode(status.st_mode) {
            FileType::RegularFile if is_executable => Some(FileMode::Executable),
            FileType::RegularFile => Some(FileMode::Regular),
            FileType::Symlink => Some(FileMode::Link),
            _ => None,
        })
    }

    fn read_link(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(fs::read_link(path)?.into_os_string().into_encoded_bytes())
    }

    fn list(&self, directory: &Path) -> io::Result<Vec<DirectoryEntry>> {
        let Some(listing) = open_listing(directory)? else {
            return Ok(Vec::new());
        };
        let mut entries = Vec::new();
        for entry in listing {
            let entry = entry?;
            let kind = if entry.file_type()?.is_dir() {
                EntryKind::Directory
            } else {
                EntryKind::Other
            };
            entries.push(DirectoryEntry {
                name: entry.file_name(),
                kind,
            });
        }
        Ok(entries)
    }

    /// Stops at the first match, which saves a system call.
    fn has_name_ending_in(&self, directory: &Path, ending: &str) -> io::Result<bool> {
        let Some(listing) = open_listing(directory)? else {
            return Ok(false);
        };
        for entry in listing {
            if entry?
                .file_name()
                .as_encoded_bytes()
                .ends_with(ending.as_bytes())
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn existing(&self, directory: &Path, paths: Vec<String>) -> io::Result<Vec<String>> {
        // Nearly all lookups fail, and they fail fastest relative to an open directory.
        let directory = match File::open(directory) {
            Err(error) if Errno::from_io_error(&error).is_some_and(proves_absence) => {
                return Ok(Vec::new());
            }
            opened => opened?,
        };
        let mut found = Vec::new();
        for path in paths {
            match rustix::fs::statat(&directory, &path, AtFlags::SYMLINK_NOFOLLOW) {
                Ok(_) => found.push(path),
                Err(error) if proves_absence(error) => {}
                Err(error) => {
                    let error = io::Error::from(error);
                    return Err(io::Error::new(error.kind(), format!("{path}: {error}")));
                }
            }
        }
        Ok(found)
    }

    fn is_complete(&self, directory: &Path) -> bool {
        !git::is_sparse_checkout(directory)
    }
}
