//! The files of git's HEAD, as a fresh checkout would have them.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use git2::Oid;

use super::snapshot::{Resolved, Snapshot};
use super::{DirectoryEntry, Disk, FileContent, Links, MAX_FILE_SIZE, Store};
use crate::git::blob::FileMode;
use crate::git::filters::Filters;
use crate::git::objects::{Objects, blob_id};
use crate::git::{Git, GitError, ObjectId, ObjectReader, innermost};

/// The HEAD of each checkout of a run. Paths outside the checkouts are read from the disk.
pub(crate) struct Head {
    trees: Vec<Arc<HeadTree>>,
    /// Whether any result has differed from the disk's. Every result is compared, so that an index flag
    /// such as `assume-unchanged` cannot hide an edit.
    has_met_difference: AtomicBool,
}

/// The HEAD of one checkout.
pub(crate) struct HeadTree {
    pub(crate) git: Git,
    /// Git's object directory.
    pub(crate) objects: PathBuf,
    pub(crate) filters: Filters,
    /// `None` before the first commit.
    pub(crate) commit: Option<Oid>,
    pub(crate) reader: Arc<ObjectReader>,
    pub(crate) snapshot: Snapshot,
}

impl HeadTree {
    pub(crate) fn open(git: Git) -> Result<Self, GitError> {
        let objects = Objects::open(&git)?;
        let directory = objects.directory.clone();
        let commit = git.resolve("HEAD")?;
        let reader = Arc::new(ObjectReader::Libgit2(objects));
        let snapshot =
            Snapshot::of_commit(&git.top, commit.map(ObjectId::from), Arc::clone(&reader))?;
        Ok(Self {
            filters: Filters::new(&git)?,
            git,
            objects: directory,
            commit,
            reader,
            snapshot,
        })
    }

    /// The blob of a file or a symbolic link. `name` is relative to the top of the work tree.
    pub(crate) fn blob_id(&self, name: &Path) -> Result<Option<ObjectId>, GitError> {
        match self
            .snapshot
            .look_up(&self.git.top.join(name), Links::Refuse)?
        {
            Resolved::File { id, .. } | Resolved::Link(id) => Ok(Some(id)),
            Resolved::Nothing | Resolved::Directory(_) | Resolved::OnDisk(_) => Ok(None),
        }
    }

    /// The content of a file, as a checkout would write it. `on_disk` is what the work tree has at `path`.
    fn content(
        &self,
        path: &Path,
        id: ObjectId,
        on_disk: Option<&FileContent>,
    ) -> Result<Vec<u8>, GitError> {
        let name = self.git.name_of(path);
        let oid = id.to_oid()?;
        // An unedited file is quicker to take from the disk, and has been through the filters.
        if let Some(FileContent::Bytes(bytes)) = on_disk
            && (blob_id(bytes) == id || self.filters.clean_id(name, bytes)? == oid)
        {
            return Ok(bytes.clone());
        }
        let stored = self.reader.read(id, MAX_FILE_SIZE)?;
        if stored.len() > MAX_FILE_SIZE {
            return Ok(stored);
        }
        self.filters.smudge(name, oid, stored)
    }
}

impl Head {
    pub(crate) fn of(trees: Vec<Arc<HeadTree>>) -> Self {
        Self {
            trees,
            has_met_difference: AtomicBool::new(false),
        }
    }

    /// Returns `answer`, and sets `has_met_difference` if `on_disk` differs from `answer` or is `None`.
    fn compared<T: PartialEq>(&self, answer: T, on_disk: Option<T>) -> T {
        if on_disk.is_none_or(|on_disk| on_disk != answer) {
            self.has_met_difference.store(true, Ordering::Relaxed);
        }
        answer
    }

    /// The innermost checkout that contains `path`.
    pub(crate) fn tree_of(&self, path: &Path) -> Option<&HeadTree> {
        innermost(&self.trees, path, |tree| &tree.git.top).map(Arc::as_ref)
    }

    fn store_of(&self, path: &Path) -> &dyn Store {
        match self.tree_of(path) {
            Some(tree) => &tree.snapshot,
            None => &Disk,
        }
    }
}

/// Sorts the entries by name, and leaves out `.git`, which no commit can have.
fn comparable(mut entries: Vec<DirectoryEntry>) -> Vec<DirectoryEntry> {
    entries.retain(|entry| entry.name != ".git");
    entries.sort_by(|one, other| one.name.cmp(&other.name));
    entries
}

impl Store for Head {
    fn read(&self, path: &Path, limit: usize, links: Links) -> io::Result<FileContent> {
        let Some(tree) = self.tree_of(path) else {
            return Disk.read(path, limit, links);
        };
        let on_disk = Disk.read(path, limit, links).ok();
        let content = match tree.snapshot.look_up(path, links)? {
            Resolved::File { path, id, .. } => {
                FileContent::Bytes(tree.content(&path, id, on_disk.as_ref())?)
            }
            _ => tree.snapshot.read(path, limit, links)?,
        };
        Ok(self.compared(content, on_disk))
    }

    fn mode(&self, path: &Path) -> io::Result<Option<FileMode>> {
        Ok(self.compared(self.store_of(path).mode(path)?, Disk.mode(path).ok()))
    }

    fn read_link(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(self.compared(
            self.store_of(path).read_link(path)?,
            Disk.read_link(path).ok(),
        ))
    }

    fn list(&self, directory: &Path) -> io::Result<Vec<DirectoryEntry>> {
        let Some(tree) = self.tree_of(directory) else {
            return Disk.list(directory);
        };
        let entries = comparable(tree.snapshot.list(directory)?);
        Ok(self.compared(entries, Disk.list(directory).ok().map(comparable)))
    }

    fn existing(&self, directory: &Path, paths: Vec<String>) -> io::Result<Vec<String>> {
        let Some(tree) = self.tree_of(directory) else {
            return Disk.existing(directory, paths);
        };
        let found = tree.snapshot.existing(directory, paths.clone())?;
        Ok(self.compared(found, Disk.existing(directory, paths).ok()))
    }

    fn is_complete(&self, directory: &Path) -> bool {
        let is_complete = self.store_of(directory).is_complete(directory);
        self.compared(is_complete, Some(Disk.is_complete(directory)))
    }

    fn differs_from_work_tree(&self) -> bool {
        self.has_met_difference.load(Ordering::Relaxed)
    }
}
