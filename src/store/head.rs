//! The files of git's HEAD, as a fresh checkout would have them.

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use foldhash::HashMap;
use git2::Oid;

use super::{DirectoryEntry, Disk, EntryKind, FileContent, Links, MAX_LINKS, Store};
use crate::git::blob::FileMode;
use crate::git::filters::Filters;
use crate::git::objects::{EntryMode, ObjectKind, Objects, object_id, tree_entries};
use crate::git::{Git, GitError};
use crate::work::threads::lock;

/// The HEAD of each checkout of a run. What lies outside them is read from the disk.
pub(crate) struct Head {
    trees: Vec<Arc<HeadTree>>,
    /// Each answer is compared with the disk's, so that git's flags on a file cannot hide an edit.
    has_met_difference: AtomicBool,
}

/// The HEAD of one checkout.
pub(crate) struct HeadTree {
    pub(crate) git: Git,
    pub(crate) objects: Objects,
    pub(crate) filters: Filters,
    /// The commit and its tree; `None` before the first commit.
    pub(crate) commit: Option<Oid>,
    pub(crate) root: Option<Oid>,
    directories: Mutex<HashMap<Oid, Arc<Vec<HeadEntry>>>>,
}

struct HeadEntry {
    name: Box<OsStr>,
    mode: EntryMode,
    id: Oid,
}

/// What a path leads to.
enum Resolved<'a> {
    Nothing,
    File {
        tree: &'a HeadTree,
        path: PathBuf,
        id: Oid,
        mode: FileMode,
    },
    Directory {
        tree: &'a HeadTree,
        id: Oid,
    },
    /// A symbolic link that was not followed.
    Link {
        tree: &'a HeadTree,
        id: Oid,
    },
    /// A path outside the checkouts, or in a submodule.
    OnDisk(PathBuf),
}

impl HeadTree {
    pub(crate) fn open(git: Git) -> Result<Self, GitError> {
        let objects = Objects::open(&git)?;
        let commit = git.resolve("HEAD")?;
        let root = match commit {
            Some(commit) => git.resolve(&format!("{commit}^{{tree}}"))?,
            None => None,
        };
        Ok(Self {
            filters: Filters::new(&git)?,
            git,
            objects,
            commit,
            root,
            directories: Mutex::default(),
        })
    }

    /// The blob of a file or a symbolic link. `name` starts at the top of the work tree.
    pub(crate) fn blob_id(&self, name: &Path) -> Result<Option<Oid>, GitError> {
        let Some(mut id) = self.root else {
            return Ok(None);
        };
        let mut mode = EntryMode::Directory;
        for part in name {
            if mode != EntryMode::Directory {
                return Ok(None);
            }
            let children = self.children(id)?;
            let Some(child) = find(&children, part) else {
                return Ok(None);
            };
            id = child.id;
            mode = child.mode;
        }
        Ok(matches!(mode, EntryMode::File(_)).then_some(id))
    }

    /// The entries of a tree, sorted by name. Each tree is read only once.
    fn children(&self, id: Oid) -> Result<Arc<Vec<HeadEntry>>, GitError> {
        if let Some(known) = lock(&self.directories).get(&id) {
            return Ok(Arc::clone(known));
        }
        let bytes = self.objects.read(id)?;
        let mut children = Vec::new();
        for entry in tree_entries(id, &bytes)? {
            children.push(HeadEntry {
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

    /// The content of a file. `on_disk` is what the work tree has in its place.
    fn content(&self, path: &Path, id: Oid, on_disk: Option<&FileContent>) -> io::Result<Vec<u8>> {
        let name = self.git.name_of(path);
        // An unedited file is quicker to take from the disk, and has been through the filters.
        if let Some(FileContent::Bytes(bytes)) = on_disk
            && (object_id(ObjectKind::Blob, bytes) == id
                || self.filters.clean_id(name, bytes)? == id)
        {
            return Ok(bytes.clone());
        }
        Ok(self.filters.smudge(name, id, self.objects.read(id)?)?)
    }
}

fn find<'a>(children: &'a [HeadEntry], name: &OsStr) -> Option<&'a HeadEntry> {
    let index = children
        .binary_search_by(|child| (*child.name).cmp(name))
        .ok()?;
    Some(&children[index])
}

impl Head {
    pub(crate) fn of(trees: Vec<Arc<HeadTree>>) -> Self {
        Self {
            trees,
            has_met_difference: AtomicBool::new(false),
        }
    }

    /// Passes an answer on, and takes note if the disk gives another one, or none.
    fn compared<T: PartialEq>(&self, answer: T, on_disk: Option<T>) -> T {
        if on_disk.is_none_or(|on_disk| on_disk != answer) {
            self.has_met_difference.store(true, Ordering::Relaxed);
        }
        answer
    }

    /// The innermost checkout that holds the path.
    pub(crate) fn tree_of(&self, path: &Path) -> Option<&HeadTree> {
        let holders = self
            .trees
            .iter()
            .filter(|tree| path.starts_with(&tree.git.top));
        holders
            .max_by_key(|tree| tree.git.top.as_os_str().len())
            .map(Arc::as_ref)
    }

    fn look_up(&self, path: &Path, links: Links, links_left: usize) -> io::Result<Resolved<'_>> {
        let Some(tree) = self.tree_of(path) else {
            return Ok(Resolved::OnDisk(path.into()));
        };
        let Some(mut id) = tree.root else {
            return Ok(Resolved::Nothing);
        };
        let mut directory = tree.git.top.clone();
        let mut parts = tree.git.name_of(path).iter();
        while let Some(part) = parts.next() {
            let children = tree.children(id)?;
            let Some(child) = find(&children, part) else {
                return Ok(Resolved::Nothing);
            };
            let rest = parts.as_path();
            let is_last = rest.as_os_str().is_empty();
            id = child.id;
            match child.mode {
                EntryMode::Directory => directory.push(part),
                EntryMode::Submodule => return Ok(Resolved::OnDisk(path.into())),
                EntryMode::File(FileMode::Link)
                    if links_left == 0 || (is_last && links == Links::Refuse) =>
                {
                    return Ok(Resolved::Link { tree, id });
                }
                EntryMode::File(FileMode::Link) => {
                    let target = tree.objects.read(id)?;
                    let path =
                        resolve(directory, &Path::new(OsStr::from_bytes(&target)).join(rest));
                    return self.look_up(&path, links, links_left - 1);
                }
                EntryMode::File(mode) if is_last => {
                    return Ok(Resolved::File {
                        tree,
                        path: path.into(),
                        id,
                        mode,
                    });
                }
                EntryMode::File(_) => return Ok(Resolved::Nothing),
            }
        }
        Ok(Resolved::Directory { tree, id })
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

/// The entries that git could have, sorted by name.
fn list_on_disk(directory: &Path) -> Option<Vec<DirectoryEntry>> {
    let mut entries = Disk.list(directory).ok()?;
    entries.retain(|entry| entry.name != ".git");
    entries.sort_by(|one, other| one.name.cmp(&other.name));
    Some(entries)
}

impl Store for Head {
    fn read(&self, path: &Path, limit: usize, links: Links) -> io::Result<FileContent> {
        let resolved = self.look_up(path, links, MAX_LINKS)?;
        let on_disk = Disk.read(path, limit, links).ok();
        let content = match resolved {
            Resolved::Nothing => FileContent::Missing,
            Resolved::Directory { .. } | Resolved::Link { .. } => FileContent::NotRegular,
            Resolved::File { tree, path, id, .. } => {
                FileContent::Bytes(tree.content(&path, id, on_disk.as_ref())?)
            }
            Resolved::OnDisk(path) => Disk.read(&path, limit, links)?,
        };
        Ok(self.compared(content, on_disk))
    }

    fn mode(&self, path: &Path) -> io::Result<Option<FileMode>> {
        let mode = match self.look_up(path, Links::Refuse, MAX_LINKS)? {
            Resolved::Nothing | Resolved::Directory { .. } => None,
            Resolved::File { mode, .. } => Some(mode),
            Resolved::Link { .. } => Some(FileMode::Link),
            Resolved::OnDisk(path) => Disk.mode(&path)?,
        };
        Ok(self.compared(mode, Disk.mode(path).ok()))
    }

    fn read_link(&self, path: &Path) -> io::Result<Vec<u8>> {
        let target = match self.look_up(path, Links::Refuse, MAX_LINKS)? {
            Resolved::Link { tree, id } => tree.objects.read(id)?,
            Resolved::OnDisk(path) => Disk.read_link(&path)?,
            _ => return Err(io::Error::other("it is no symbolic link")),
        };
        Ok(self.compared(target, Disk.read_link(path).ok()))
    }

    fn list(&self, directory: &Path) -> io::Result<Vec<DirectoryEntry>> {
        let children = match self.look_up(directory, Links::Follow, MAX_LINKS)? {
            Resolved::Nothing | Resolved::File { .. } | Resolved::Link { .. } => Arc::default(),
            Resolved::OnDisk(directory) => return Disk.list(&directory),
            Resolved::Directory { tree, id } => tree.children(id)?,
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
        Ok(self.compared(entries, list_on_disk(directory)))
    }

    fn existing(&self, directory: &Path, paths: Vec<String>) -> io::Result<Vec<String>> {
        if self.tree_of(directory).is_none() {
            return Disk.existing(directory, paths);
        }
        let mut found = Vec::new();
        for path in &paths {
            let exists = match self.look_up(&directory.join(path), Links::Refuse, MAX_LINKS)? {
                Resolved::Nothing => false,
                Resolved::OnDisk(path) => {
                    Disk.read(&path, 0, Links::Refuse)? != FileContent::Missing
                }
                _ => true,
            };
            if exists {
                found.push(path.clone());
            }
        }
        Ok(self.compared(found, Disk.existing(directory, paths).ok()))
    }

    fn is_complete(&self, directory: &Path) -> bool {
        match self.look_up(directory, Links::Follow, MAX_LINKS) {
            Ok(Resolved::OnDisk(directory)) => Disk.is_complete(&directory),
            resolved => self.compared(resolved.is_ok(), Some(Disk.is_complete(directory))),
        }
    }

    fn differs_from_work_tree(&self) -> bool {
        self.has_met_difference.load(Ordering::Relaxed)
    }
}
