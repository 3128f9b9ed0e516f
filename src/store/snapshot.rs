//! The files of one commit or of the index, read from git's objects alone. No filter is applied.

use std::ffi::OsStr;
use std::io;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use foldhash::HashMap;

use super::{DirectoryEntry, Disk, EntryKind, FileContent, Links, MAX_LINKS, Store};
use crate::git::blob::FileMode;
use crate::git::objects::{EntryMode, tree_entries};
use crate::git::{GitError, ObjectId, ObjectReader, TrackedFile};
use crate::parallel::threads::lock;

/// The longest target of a symbolic link that Linux allows.
pub(super) const MAX_LINK_LENGTH: usize = 4096;

/// Paths outside the work tree, or in a submodule, are read from the disk.
pub(crate) struct Snapshot {
    /// The real path of the work tree.
    top: PathBuf,
    /// `None` before the first commit.
    root: Option<GitDirectory>,
    /// Sorted by name. The list is empty for a commit.
    index: Vec<TrackedFile>,
    reader: Arc<ObjectReader>,
    directories: Mutex<HashMap<GitDirectory, Arc<Vec<SnapshotEntry>>>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum GitDirectory {
    Tree(ObjectId),
    /// The index entries from `start` up to `end`, whose names share their first `prefix_length` bytes.
    InIndex {
        start: usize,
        end: usize,
        prefix_length: usize,
    },
}

struct SnapshotEntry {
    name: Box<OsStr>,
    item: GitItem,
}

#[derive(Clone, Copy)]
enum GitItem {
    File(ObjectId, FileMode),
    Directory(GitDirectory),
    Submodule,
}

impl GitItem {
    fn of(mode: EntryMode, id: ObjectId) -> Self {
        match mode {
            EntryMode::File(mode) => Self::File(id, mode),
            EntryMode::Directory => Self::Directory(GitDirectory::Tree(id)),
            EntryMode::Submodule => Self::Submodule,
        }
    }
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
    Directory(GitDirectory),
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
            root: root.map(GitDirectory::Tree),
            index: Vec::new(),
            reader,
            directories: Mutex::default(),
        })
    }

    pub(crate) fn of_index(top: &Path, index: Vec<TrackedFile>, reader: Arc<ObjectReader>) -> Self {
        Self {
            top: top.into(),
            root: Some(GitDirectory::InIndex {
                start: 0,
                end: index.len(),
                prefix_length: 0,
            }),
            index,
            reader,
            directories: Mutex::default(),
        }
    }

    /// The tree of the commit.
    pub(crate) fn root(&self) -> Option<ObjectId> {
        match self.root? {
            GitDirectory::Tree(id) => Some(id),
            GitDirectory::InIndex { .. } => None,
        }
    }

    /// The entries of a directory, sorted by name. Each directory is read only once.
    fn children(&self, directory: GitDirectory) -> Result<Arc<Vec<SnapshotEntry>>, GitError> {
        if let Some(known) = lock(&self.directories).get(&directory) {
            return Ok(Arc::clone(known));
        }
        let mut children = match directory {
            GitDirectory::Tree(id) => self.children_in_tree(id)?,
            GitDirectory::InIndex {
                start,
                end,
                prefix_length,
            } => self.children_in_index(start..end, prefix_length),
        };
        children.sort_by(|one, other| one.name.cmp(&other.name));
        let children = Arc::new(children);
        lock(&self.directories).insert(directory, Arc::clone(&children));
        Ok(children)
    }

    fn children_in_tree(&self, id: ObjectId) -> Result<Vec<SnapshotEntry>, GitError> {
        let bytes = self.reader.read(id, usize::MAX)?;
        let mut children = Vec::new();
        for entry in tree_entries(id, &bytes)? {
            children.push(SnapshotEntry {
                name: OsStr::from_bytes(entry.name).into(),
                item: GitItem::of(entry.mode, entry.id),
            });
        }
        Ok(children)
    }

    fn children_in_index(
        &self,
        mut entries: Range<usize>,
        prefix_length: usize,
    ) -> Vec<SnapshotEntry> {
        let mut children = Vec::new();
        while let Some(first) = self.index[entries.clone()].first() {
            let rest = &first.name[prefix_length..];
            let start = entries.start;
            let (name, item) = if let Some(slash) = memchr::memchr(b'/', rest) {
                let prefix = &first.name[..=prefix_length + slash];
                entries.start += self.index[entries.clone()]
                    .partition_point(|entry| entry.name.starts_with(prefix));
                let directory = GitDirectory::InIndex {
                    start,
                    end: entries.start,
                    prefix_length: prefix.len(),
                };
                (&rest[..slash], GitItem::Directory(directory))
            } else {
                entries.start += 1;
                (rest, GitItem::of(first.mode, first.id))
            };
            children.push(SnapshotEntry {
                name: OsStr::from_bytes(name).into(),
                item,
            });
        }
        children
    }

    pub(super) fn look_up(&self, path: &Path, links: Links) -> Result<Resolved, GitError> {
        self.follow(path, links, MAX_LINKS)
    }

    fn follow(&self, path: &Path, links: Links, links_left: usize) -> Result<Resolved, GitError> {
        let Ok(name) = path.strip_prefix(&self.top) else {
            return Ok(Resolved::OnDisk(path.into()));
        };
        let Some(mut current) = self.root else {
            return Ok(Resolved::Nothing);
        };
        let mut directory = self.top.clone();
        let mut parts = name.iter();
        while let Some(part) = parts.next() {
            let children = self.children(current)?;
            let Ok(index) = children.binary_search_by(|child| (*child.name).cmp(part)) else {
                return Ok(Resolved::Nothing);
            };
            let rest = parts.as_path();
            let is_last = rest.as_os_str().is_empty();
            match children[index].item {
                GitItem::Directory(child) => {
                    current = child;
                    directory.push(part);
                }
                GitItem::Submodule => return Ok(Resolved::OnDisk(path.into())),
                GitItem::File(id, FileMode::Link)
                    if links_left == 0 || (is_last && links == Links::Refuse) =>
                {
                    return Ok(Resolved::Link(id));
                }
                GitItem::File(id, FileMode::Link) => {
                    let target = self.reader.read(id, MAX_LINK_LENGTH)?;
                    let target = directory.join(OsStr::from_bytes(&target));
                    let path = path_clean::clean(target.join(rest));
                    return self.follow(&path, links, links_left - 1);
                }
                GitItem::File(id, mode) if is_last => {
                    return Ok(Resolved::File {
                        path: path.into(),
                        id,
                        mode,
                    });
                }
                GitItem::File(..) => return Ok(Resolved::Nothing),
            }
        }
        Ok(Resolved::Directory(current))
    }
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
            _ => Err(io::Error::other("the path is not a symbolic link")),
        }
    }

    /// The entries of a directory in the commit are sorted by name.
    fn list(&self, directory: &Path) -> io::Result<Vec<DirectoryEntry>> {
        let children = match self.look_up(directory, Links::Follow)? {
            Resolved::Nothing | Resolved::File { .. } | Resolved::Link(_) => Arc::default(),
            Resolved::OnDisk(directory) => return Disk.list(&directory),
            Resolved::Directory(found) => self.children(found)?,
        };
        let mut entries = Vec::with_capacity(children.len());
        for child in children.iter() {
            let kind = match child.item {
                GitItem::Directory(_) | GitItem::Submodule => EntryKind::Directory,
                GitItem::File(..) => EntryKind::Other,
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
