//! One view of a tree. Targets, Manifests and facts are all read through a [`Store`].

mod disk;
mod head;
mod overlay;
mod recorded;
mod snapshot;
pub(crate) mod walk;

use std::ffi::OsString;
use std::io;
use std::path::Path;

pub(crate) use disk::Disk;
pub(crate) use head::{Head, HeadTree};
pub(crate) use overlay::Overlay;
pub(crate) use recorded::{Recorded, RecordedTree};
pub(crate) use snapshot::Snapshot;

use crate::git::blob::{Blob, FileMode};

pub(crate) const MIB: usize = 1 << 20;
/// The size limit for every file that is not a `metadata.xml`.
pub(crate) const MAX_FILE_SIZE: usize = 64 * MIB;

/// The most symbolic links that Linux follows in one path.
pub(crate) const MAX_LINKS: usize = 40;

/// What to do if the file itself is a symbolic link.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Links {
    Follow,
    Refuse,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum FileContent {
    Missing,
    /// A symbolic link, a FIFO, a directory or the like.
    NotRegular,
    /// Content longer than the read's `limit` means that the file is too large. The content may then be incomplete.
    Bytes(Vec<u8>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum EntryKind {
    Directory,
    /// A file, a symbolic link or anything else.
    Other,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct DirectoryEntry {
    pub(crate) name: OsString,
    pub(crate) kind: EntryKind,
}

/// Paths are absolute. An error means that the store cannot tell, never that nothing is there.
pub(crate) trait Store: Send + Sync {
    fn read(&self, path: &Path, limit: usize, links: Links) -> io::Result<FileContent>;

    /// The mode of a file or a symbolic link. `None` if something else, or nothing, is at the path.
    fn mode(&self, path: &Path) -> io::Result<Option<FileMode>>;

    /// The path that a symbolic link points to.
    fn read_link(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// A whole file or a symbolic link, or `None` if nothing is at the path. Anything else, and a
    /// file above [`MAX_FILE_SIZE`], is an error.
    fn blob(&self, path: &Path) -> io::Result<Option<Blob>> {
        self.blob_with_mode(path, self.mode(path)?)
    }

    /// Like [`Self::blob`], for a caller that already has the result of [`Self::mode`].
    fn blob_with_mode(&self, path: &Path, mode: Option<FileMode>) -> io::Result<Option<Blob>> {
        if mode == Some(FileMode::Link) {
            return Ok(Some(Blob {
                content: self.read_link(path)?.into(),
                mode: FileMode::Link,
            }));
        }
        match (self.read(path, MAX_FILE_SIZE, Links::Refuse)?, mode) {
            (FileContent::Missing, _) => Ok(None),
            (FileContent::Bytes(bytes), _) if bytes.len() > MAX_FILE_SIZE => {
                let limit = MAX_FILE_SIZE / MIB;
                Err(io::Error::other(format!(
                    "the file is larger than the limit of {limit} MiB"
                )))
            }
            (FileContent::Bytes(bytes), Some(mode)) => Ok(Some(Blob {
                content: bytes.into(),
                mode,
            })),
            _ => Err(io::Error::other(
                "the path is not a regular file or a symbolic link",
            )),
        }
    }

    /// Like [`Self::blob`], but returns `None` for a directory, a FIFO or another special file.
    fn file_or_link(&self, path: &Path) -> io::Result<Option<Blob>> {
        match self.mode(path)? {
            Some(mode) => self.blob_with_mode(path, Some(mode)),
            None => Ok(None),
        }
    }

    /// In any order; empty if there is no such directory.
    fn list(&self, directory: &Path) -> io::Result<Vec<DirectoryEntry>>;

    /// Whether a name in a directory has this ending.
    fn has_name_ending_in(&self, directory: &Path, ending: &str) -> io::Result<bool> {
        let entries = self.list(directory)?;
        Ok(entries
            .iter()
            .any(|entry| entry.name.as_encoded_bytes().ends_with(ending.as_bytes())))
    }

    /// Returns the `paths` that exist. They are relative to `directory`.
    fn existing(&self, directory: &Path, paths: Vec<String>) -> io::Result<Vec<String>>;

    /// Whether a file that the store lacks below `directory` really does not exist. False in a sparse checkout.
    fn is_complete(&self, directory: &Path) -> bool;

    /// Whether this store is git's HEAD, and the work tree would have given a different result for any call so far.
    fn differs_from_work_tree(&self) -> bool {
        false
    }
}
