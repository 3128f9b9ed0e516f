//! The files of one commit, read from git's objects alone. No filter is applied.

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

use foldhash::HashMap;

use super::{DirectoryEntry, Disk, EntryKind, FileContent, Links, MAX_LINKS, Store};
use crate::git::blob::FileMode;
use crate::git::objects::{EntryMode, tree_entries};
use crate::git::{GitError, ObjectId, ObjectReader};
use crate::work::threads::lock;

/// The limit of Linux on the target of a symbolic link.
pub(super) const MAX_LINK_LENGTH: usize = 4096;

/// What lies outside the work tree, or in a submodule, is read from the disk.
pub(crate) struct Snapshot {
    /// The real path of the work tree.
    top: PathBuf,
    /// The commit's tree; `None` before the first commit.
    root: Option<ObjectId>,
    reader: Arc<ObjectReader>,
    directories: Mutex<HashMap<ObjectId, Arc<Vec<SnapshotEntry>>>>,
}

struct SnapshotEntry {
    name: Box<OsStr>,
    mode: EntryMode,
    id: ObjectId,
}

/// What a path leads to.
pub(super) enum Resolved {
    Nothing,
    /// `path` is where the file is, after any symbolic links.
    File {
        path: PathBuf,
        id: ObjectId,
        mode: FileMode,
    },
    Directory(ObjectId),
    /// A symbolic link that was not followed.
    Link(ObjectId),
    /// A path outside the work tree, or in a submodule.
    OnDisk(PathBuf),
}

impl Snapshot {
    pub(crate) fn of_commit(
        top: &Path,
        commit: Option<ObjectId>,
        reader: Arc<ObjectReader>,
    ) -> Result<Self, GitError> {
        let mut root = None;
        if let Some(commit) = commit {
            // A commit starts with the line `tree ID`.
            let bytes = reader.read(commit, usize::MAX)?;
            let id = bytes
                .split(u8::is_ascii_whitespace)
                .nth(1)
                .and_then(ObjectId::from_hex);
            root = Some(id.ok_or(GitError::CorruptObject(commit))?);
        }
        Ok(Self {
            top: top.into(),
            root,
            reader,
            directories: Mutex::default(),
        })
    }

    pub(crate) fn root(&self) -> Option<ObjectId> {
        self.root
    }

    /// The entries of a tree, sorted by name. Each tree is read only once.
    fn children(&self, id: ObjectId) -> Result<Arc<Vec<SnapshotEntry>>, GitError> {
        if let Some(known) = lock(&self.directories).get(&id) {
            return Ok(Arc::clone(known));
        }
        let bytes = self.reader.read(id, usize::MAX)?;
        let mut children = Vec::new();
        for entry in tree_entries(id, &bytes)? {
            children.push(SnapshotEntry {
                name: OsStr::from_bytes(entry.name).into(),
                mode: entry.mode,
                id: entry.id,
            });
        }
        children.sort_by(|one, other| one.name.cmp(&other.name));
        let children = Arc::new(children);
        lock(&self.directories).insert(id, Arc::clone(&children));
        Ok(children)
    }

    pub(super) fn look_up(&self, path: &Path, links: Links) -> Result<Resolved, GitError> {
        self.follow(path, links, MAX_LINKS)
    }

    fn follow(&self, path: &Path, links: Links, links_left: usize) -> Result<Resolved, GitError> {
        let Ok(name) = path.strip_prefix(&self.top) else {
            return Ok(Resolved::OnDisk(path.into()));
        };
        let Some(mut id) = self.root else {
            return Ok(Resolved::Nothing);
        };
        let mut directory = self.top.clone();
        let mut parts = name.iter();
        while let Some(part) = parts.next() {
            let children = self.children(id)?;
            let Ok(index) = children.binary_search_by(|child| (*child.name).cmp(part)) else {
                return Ok(Resolved::Nothing);
            };
            let rest = parts.as_path();
            let is_last = rest.as_os_str().is_empty();
            id = children[index].id;
            match children[index].mode {
                EntryMode::Directory => directory.push(part),
                EntryMode::Submodule => return Ok(Resolved::OnDisk(path.into())),
                EntryMode::File(FileMode::Link)
                    if links_left == 0 || (is_last && links == Links::Refuse) =>
                {
                    return Ok(Resolved::Link(id));
                }
                EntryMode::File(FileMode::Link) => {
                    let target = self.reader.read(id, MAX_LINK_LENGTH)?;
                    let path =
                        resolve(directory, &Path::new(OsStr::from_bytes(&target)).join(rest));
                    return self.follow(&path, links, links_left - 1);
                }
                EntryMode::File(mode) if is_last => {
                    return Ok(Resolved::File {
                        path: path.into(),
                        id,
                        mode,
                    });
                }
                EntryMode::File(_) => return Ok(Resolved::Nothing),
            }
        }
        Ok(Resolved::Directory(id))
    }
}

/// Where a link in a real directory leads.
fn resolve(mut directory: PathBuf, target: &Path) -> PathBuf {
    for component in target.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => {
                directory.pop();
            }
            _ => directory.push(component),
        }
    }
    directory
}

impl Store for Snapshot {
    fn read(&self, path: &Path, limit: usize, links: Links) -> io::Result<FileContent> {
        Ok(match self.look_up(path, links)? {
            Resolved::Nothing => FileContent::Missing,
            Resolved::Directory(_) | Resolved::Link(_) => FileContent::NotRegular,
            Resolved::File { id, .. } => FileContent::Bytes(self.reader.read(id, limit)?),
            Resolved::OnDisk(path) => Disk.read(&path, limit, links)?,
        })
    }

    fn mode(&self, path: &Path) -> io::Result<Option<FileMode>> {
        Ok(match self.look_up(path, Links::Refuse)? {
            Resolved::Nothing | Resolved::Directory(_) => None,
            Resolved::File { mode, .. } => Some(mode),
            Resolved::Link(_) => Some(FileMode::Link),
            Resolved::OnDisk(path) => Disk.mode(&path)?,
        })
    }

    fn read_link(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.look_up(path, Links::Refuse)? {
            Resolved::Link(id) => Ok(self.reader.read(id, MAX_LINK_LENGTH)?),
            Resolved::OnDisk(path) => Disk.read_link(&path),
            _ => Err(io::Error::other("it is not a symbolic link")),
        }
    }

    /// The entries of a directory in the commit are sorted by name.
    fn list(&self, directory: &Path) -> io::Result<Vec<DirectoryEntry>> {
        let children = match self.look_up(directory, Links::Follow)? {
            Resolved::Nothing | Resolved::File { .. } | Resolved::Link(_) => Arc::default(),
            Resolved::OnDisk(directory) => return Disk.list(&directory),
            Resolved::Directory(id) => self.children(id)?,
        };
        let mut entries = Vec::with_capacity(children.len());
        for child in children.iter() {
            let kind = match child.mode {
                EntryMode::Directory | EntryMode::Submodule => EntryKind::Directory,
                EntryMode::File(_) => EntryKind::Other,
            };
            entries.push(DirectoryEntry {
                name: child.name.to_os_string(),
                kind,
            });
        }
        Ok(entries)
    }

    fn existing(&self, directory: &Path, paths: Vec<String>) -> io::Result<Vec<String>> {
        if !directory.starts_with(&self.top) {
            return Disk.existing(directory, paths);
        }
        let mut found = Vec::new();
        for path in paths {
            let exists = match self.look_up(&directory.join(&path), Links::Refuse)? {
                Resolved::Nothing => false,
                Resolved::OnDisk(path) => {
                    Disk.read(&path, 0, Links::Refuse)? != FileContent::Missing
                }
                _ => true,
            };
            if exists {
                found.push(path);
            }
        }
        Ok(found)
    }

    fn is_complete(&self, directory: &Path) -> bool {
        match self.look_up(directory, Links::Follow) {
            Ok(Resolved::OnDisk(directory)) => Disk.is_complete(&directory),
            resolved => resolved.is_ok(),
        }
    }
}
