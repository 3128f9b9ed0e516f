//! HEAD's trees, edited in memory. Nearly every edit is a new id in the same place.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use anyhow::{Context, Result, bail};
use foldhash::HashMap;
use git2::Oid;

use super::pack::{Base, Pack};
use crate::repo::git::objects::{EntryMode, ID_LENGTH, Objects, tree_entries};

const FILE_MODE: &str = "100644";
const DIRECTORY_MODE: &str = "40000";

#[derive(Default)]
pub(crate) struct Tree {
    /// The object's content.
    bytes: Vec<u8>,
    children: HashMap<Vec<u8>, Child>,
    /// The names whose ids have changed since the tree was last stored.
    changed: Vec<Vec<u8>>,
    base: Option<Base>,
}

struct Child {
    mode: EntryMode,
    id_offset: usize,
    /// Once it has been read.
    subtree: Option<Box<Tree>>,
}

impl Tree {
    pub(crate) fn read(objects: &Objects, id: Oid) -> Result<Self> {
        let bytes = objects.read(id)?;
        let mut children = HashMap::default();
        for entry in tree_entries(id, &bytes)? {
            children.insert(
                entry.name.into(),
                Child {
                    mode: entry.mode,
                    id_offset: entry.id_offset,
                    subtree: None,
                },
            );
        }
        Ok(Self {
            bytes,
            children,
            ..Self::default()
        })
    }

    /// Puts a blob at a path, and makes the file and its directories where they are missing. Tells
    /// whether that changed anything.
    pub(crate) fn set(&mut self, objects: &Objects, path: &Path, blob: Oid) -> Result<bool> {
        let mut parts = path.iter();
        let name = parts.next().context("a file has no name")?.as_bytes();
        let rest = parts.as_path();
        let mode = if rest.as_os_str().is_empty() {
            EntryMode::File
        } else {
            EntryMode::Directory
        };
        if !self.children.contains_key(name) {
            self.insert(name, mode)?;
        }
        let child = self
            .children
            .get_mut(name)
            .context("an entry was not added")?;
        if child.mode != mode {
            bail!(
                "in HEAD, something else is in the place of {}",
                path.display()
            );
        }
        let id = &mut self.bytes[child.id_offset..child.id_offset + ID_LENGTH];
        let has_changed = if mode == EntryMode::File {
            let is_new = id != blob.as_bytes();
            id.copy_from_slice(blob.as_bytes());
            is_new
        } else {
            let subtree = match &mut child.subtree {
                Some(subtree) => subtree,
                unread => unread.insert(Box::new(Self::read(objects, Oid::from_bytes(id)?)?)),
            };
            subtree.set(objects, rest, blob)?
        };
        if has_changed && self.changed.last().is_none_or(|last| last != name) {
            self.changed.push(name.into());
        }
        Ok(has_changed)
    }

    /// Adds an entry with a blank id, in git's order.
    fn insert(&mut self, name: &[u8], mode: EntryMode) -> Result<()> {
        let key = sort_key(name, mode);
        let entries = tree_entries(Oid::ZERO_SHA1, &self.bytes)?;
        let next = entries
            .iter()
            .find(|entry| sort_key(entry.name, entry.mode) > key);
        let offset = next.map_or(self.bytes.len(), |entry| entry.offset);

        let is_directory = mode == EntryMode::Directory;
        let mode_text = if is_directory {
            DIRECTORY_MODE
        } else {
            FILE_MODE
        };
        let entry = [mode_text.as_bytes(), b" ", name, b"\0", &[0; ID_LENGTH]].concat();
        for child in self.children.values_mut() {
            if child.id_offset > offset {
                child.id_offset += entry.len();
            }
        }
        let child = Child {
            mode,
            id_offset: offset + entry.len() - ID_LENGTH,
            subtree: is_directory.then(Box::default),
        };
        self.children.insert(name.into(), child);
        self.bytes.splice(offset..offset, entry);
        // The ids have moved, so this version is no simple delta of the last.
        self.base = None;
        Ok(())
    }

    /// Adds this tree and its changed subtrees to the pack.
    pub(crate) fn store(&mut self, pack: &mut Pack) -> Result<Oid> {
        let mut names = std::mem::take(&mut self.changed);
        names.sort_unstable();
        names.dedup();
        let mut offsets = Vec::new();
        for name in names {
            let Some(child) = self.children.get_mut(&name) else {
                continue;
            };
            if let Some(subtree) = &mut child.subtree {
                let id = subtree.store(pack)?;
                self.bytes[child.id_offset..child.id_offset + ID_LENGTH]
                    .copy_from_slice(id.as_bytes());
            }
            offsets.push(child.id_offset);
        }
        offsets.sort_unstable();
        let stored = pack.add_tree(&self.bytes, self.base, &offsets)?;
        self.base = stored.base;
        Ok(stored.id)
    }
}

/// Git sorts a directory as if its name ended in a slash.
fn sort_key(name: &[u8], mode: EntryMode) -> Vec<u8> {
    let slash: &[u8] = if mode == EntryMode::Directory {
        b"/"
    } else {
        b""
    };
    [name, slash].concat()
}
