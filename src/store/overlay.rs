//! Files in memory, laid over another store. A file may also be a blob of git that is read on demand.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io;
use std::ops::Bound;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::snapshot::MAX_LINK_LENGTH;
use super::{DirectoryEntry, Disk, EntryKind, FileContent, Links, MAX_LINKS, Store};
use crate::git::blob::{Blob, FileMode};
use crate::git::{FileVersion, ObjectId, ObjectReader};

#[derive(Clone)]
pub(crate) struct Overlay {
    /// `None` hides the base's file at that path.
    files: BTreeMap<PathBuf, Option<OverlayFile>>,
    base: Arc<dyn Store>,
}

#[derive(Clone)]
struct OverlayFile {
    mode: FileMode,
    content: OverlayContent,
}

#[derive(Clone)]
enum OverlayContent {
    InMemory(Arc<[u8]>),
    InGit(ObjectId, Arc<ObjectReader>),
    OnDisk,
}

impl Overlay {
    pub(crate) fn over(base: Arc<dyn Store>) -> Self {
        Self {
            files: BTreeMap::new(),
            base,
        }
    }

    /// Puts `file` at the absolute `path`. If `file` is `None`, deletes the file at `path`.
    pub(crate) fn set(&mut self, path: PathBuf, file: Option<Blob>) {
        let file = file.map(|blob| OverlayFile {
            mode: blob.mode,
            content: OverlayContent::InMemory(blob.content),
        });
        self.files.insert(path, file);
    }

    /// Puts the old or the new version of a changed file at `path`. The content is read only on demand.
    pub(crate) fn set_version(
        &mut self,
        path: &Path,
        version: FileVersion,
        reader: &Arc<ObjectReader>,
    ) -> io::Result<()> {
        let on_disk = |mode| OverlayFile {
            mode,
            content: OverlayContent::OnDisk,
        };
        let file = match version {
            FileVersion::Repository => return Ok(()),
            FileVersion::Absent => None,
            FileVersion::InGit { id, mode } => Some(OverlayFile {
                mode,
                content: OverlayContent::InGit(id, Arc::clone(reader)),
            }),
            FileVersion::Edited { mode } => Some(on_disk(mode)),
            FileVersion::Untracked => Disk.mode(path)?.map(on_disk),
        };
        self.files.insert(path.into(), file);
        Ok(())
    }

    /// Whether the overlay has put or deleted a file at or below a path.
    fn has_change_within(&self, path: &Path) -> bool {
        self.files_within(path).next().is_some()
    }

    /// The overlay's own files at or below a path.
    fn files_within<'a>(
        &'a self,
        path: &'a Path,
    ) -> impl Iterator<Item = (&'a PathBuf, &'a Option<OverlayFile>)> {
        let from_there = self
            .files
            .range::<Path, _>((Bound::Included(path), Bound::Unbounded));
        from_there.take_while(move |(file, _)| file.starts_with(path))
    }

    /// Whether the overlay has deleted the file at a path, or the last file below it. As in git, a
    /// directory is deleted with its last file.
    fn is_deleted(&self, path: &Path) -> io::Result<bool> {
        if !self.has_change_within(path) || self.has_file_within(path) {
            return Ok(false);
        }
        Ok(self.files.contains_key(path) || self.list(path)?.is_empty())
    }

    fn has_file_within(&self, path: &Path) -> bool {
        self.files_within(path).any(|(_, file)| file.is_some())
    }
}

impl Store for Overlay {
    fn read(&self, path: &Path, limit: usize, links: Links) -> io::Result<FileContent> {
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            match self.files.get(&path) {
                None if self.is_deleted(&path)? => return Ok(FileContent::Missing),
                None if self.has_file_within(&path) => return Ok(FileContent::NotRegular),
                // A link of the base may lead to a file of the overlay, so it is followed here.
                None => match self.base.read(&path, limit, Links::Refuse)? {
                    FileContent::NotRegular => {}
                    content => return Ok(content),
                },
                Some(None) => return Ok(FileContent::Missing),
                Some(Some(file)) if file.mode != FileMode::Link => {
                    return match &file.content {
                        OverlayContent::InMemory(bytes) => Ok(FileContent::Bytes(bytes.to_vec())),
                        OverlayContent::InGit(id, reader) => {
                            Ok(FileContent::Bytes(reader.read(*id, limit)?))
                        }
                        OverlayContent::OnDisk => Disk.read(&path, limit, links),
                    };
                }
                Some(Some(_)) => {}
            }
            if links == Links::Refuse || self.mode(&path)? != Some(FileMode::Link) {
                break;
            }
            let target = self.read_link(&path)?;
            path = path_clean::clean(path.with_file_name(OsStr::from_bytes(&target)));
        }
        Ok(FileContent::NotRegular)
    }

    fn mode(&self, path: &Path) -> io::Result<Option<FileMode>> {
        match self.files.get(path) {
            Some(file) => Ok(file.as_ref().map(|file| file.mode)),
            None => self.base.mode(path),
        }
    }

    fn read_link(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.files.get(path) {
            Some(Some(file)) if file.mode == FileMode::Link => match &file.content {
                OverlayContent::InMemory(bytes) => Ok(bytes.to_vec()),
                OverlayContent::InGit(id, reader) => Ok(reader.read(*id, MAX_LINK_LENGTH)?),
                OverlayContent::OnDisk => Disk.read_link(path),
            },
            Some(_) => Err(io::Error::other("the path is not a symbolic link")),
            None => self.base.read_link(path),
        }
    }

    fn list(&self, directory: &Path) -> io::Result<Vec<DirectoryEntry>> {
        let mut kinds = BTreeMap::new();
        for entry in self.base.list(directory)? {
            if !self.is_deleted(&directory.join(&entry.name))? {
                kinds.insert(entry.name, entry.kind);
            }
        }
        for (path, file) in self.files_within(directory) {
            let mut parts = path.iter().skip(directory.iter().count());
            if let Some(name) = parts.next()
                && file.is_some()
            {
                let kind = if parts.next().is_some() {
                    EntryKind::Directory
                } else {
                    EntryKind::Other
                };
                kinds.insert(name.into(), kind);
            }
        }
        Ok(kinds
            .into_iter()
            .map(|(name, kind)| DirectoryEntry { name, kind })
            .collect())
    }

    fn existing(&self, directory: &Path, paths: Vec<String>) -> io::Result<Vec<String>> {
        let (mut found, others): (Vec<String>, Vec<String>) = paths
            .into_iter()
            .partition(|path| self.has_file_within(&directory.join(path)));
        for path in self.base.existing(directory, others)? {
            if !self.is_deleted(&directory.join(&path))? {
                found.push(path);
            }
        }
        Ok(found)
    }

    fn is_complete(&self, directory: &Path) -> bool {
        self.base.is_complete(directory)
    }
}
