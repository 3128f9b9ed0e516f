//! The bytes that git would record, whatever the work tree has.

use std::io;
use std::path::Path;

use super::snapshot::{Resolved, Snapshot};
use super::{DirectoryEntry, Disk, FileContent, Links, Store};
use crate::git::blob::FileMode;
use crate::git::objects::blob_id;
use crate::git::{Git, innermost};

/// Paths outside these work trees are read from the disk.
pub(crate) struct Recorded(pub(crate) Vec<RecordedTree>);

pub(crate) struct RecordedTree {
    pub(crate) git: Git,
    pub(crate) snapshot: Snapshot,
    /// False if the snapshot leaves out files that a partial clone has not fetched.
    pub(crate) is_complete: bool,
}

impl Recorded {
    /// The innermost work tree that contains `path`.
    fn tree_of(&self, path: &Path) -> Option<&RecordedTree> {
        innermost(&self.0, path, |tree| &tree.git.top)
    }

    fn store_of(&self, path: &Path) -> &dyn Store {
        match self.tree_of(path) {
            Some(tree) => &tree.snapshot,
            None => &Disk,
        }
    }
}

impl RecordedTree {
    /// A checkout of `::gentoo` has a `metadata/projects.xml` that is fetched, and that git ignores.
    fn is_ignored_metadata(&self, path: &Path) -> io::Result<bool> {
        Ok(path
            .parent()
            .is_some_and(|directory| directory.ends_with("metadata"))
            && path.exists()
            && self.git.is_ignored(path)?)
    }
}

impl Store for Recorded {
    fn read(&self, path: &Path, limit: usize, links: Links) -> io::Result<FileContent> {
        let Some(tree) = self.tree_of(path) else {
            return Disk.read(path, limit, links);
        };
        match tree.snapshot.look_up(path, links)? {
            Resolved::File { path, id, .. } => {
                // The disk is much quicker than git, and the hash proves that it has the same bytes.
                if let Ok(FileContent::Bytes(bytes)) = Disk.read(&path, limit, Links::Refuse)
                    && blob_id(&bytes) == id
                {
                    return Ok(FileContent::Bytes(bytes));
                }
            }
            Resolved::Nothing if tree.is_ignored_metadata(path)? => {
                return Disk.read(path, limit, links);
            }
            _ => {}
        }
        tree.snapshot.read(path, limit, links)
    }

    fn mode(&self, path: &Path) -> io::Result<Option<FileMode>> {
        self.store_of(path).mode(path)
    }

    fn read_link(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.store_of(path).read_link(path)
    }

    fn list(&self, directory: &Path) -> io::Result<Vec<DirectoryEntry>> {
        self.store_of(directory).list(directory)
    }

    fn existing(&self, directory: &Path, paths: Vec<String>) -> io::Result<Vec<String>> {
        self.store_of(directory).existing(directory, paths)
    }

    fn is_complete(&self, directory: &Path) -> bool {
        self.tree_of(directory).is_none_or(|tree| tree.is_complete)
            && self.store_of(directory).is_complete(directory)
    }
}
