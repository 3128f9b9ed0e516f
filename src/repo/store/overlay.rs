//! One text laid over another store, as for standard input.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Entry, EntryKind, FileContent, Links, Store};

pub(crate) struct Overlay {
    pub path: PathBuf,
    pub content: Vec<u8>,
    pub base: Arc<dyn Store>,
}

impl Store for Overlay {
    fn read(&self, path: &Path, limit: usize, links: Links) -> io::Result<FileContent> {
        if path == self.path {
            return Ok(FileContent::Bytes(self.content.clone()));
        }
        self.base.read(path, limit, links)
    }

    fn list(&self, directory: &Path) -> io::Result<Vec<Entry>> {
        let mut entries = self.base.list(directory)?;
        if let Ok(inside) = self.path.strip_prefix(directory)
            && let Some(name) = inside.iter().next()
            && entries.iter().all(|entry| entry.name != name)
        {
            let kind = if inside == name {
                EntryKind::Other
            } else {
                EntryKind::Directory
            };
            entries.push(Entry {
                name: name.into(),
                kind,
            });
        }
        Ok(entries)
    }

    fn existing(&self, directory: &Path, paths: Vec<String>) -> io::Result<Vec<String>> {
        let (mut found, others): (Vec<String>, Vec<String>) = paths
            .into_iter()
            .partition(|path| self.path.starts_with(directory.join(path)));
        found.extend(self.base.existing(directory, others)?);
        Ok(found)
    }

    fn is_complete(&self, directory: &Path) -> bool {
        self.base.is_complete(directory)
    }
}
