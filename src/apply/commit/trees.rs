//! HEAD's trees, edited in memory. Nearly every edit is a new id in the same place.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use anyhow::{Context, Result, bail};
use foldhash::HashMap;
use git2::Oid;

use super::pack::{Base, Pack};
use crate::git::blob::FileMode;
use crate::git::objects::{EntryMode, ID_LENGTH, Objects, tree_entries};

const NO_ENTRY: &str = "an entry of a git tree has gone";
const DIRECTORY_MODE: &str = "40000";

#[derive(Default)]
pub(crate) struct GitTree {
    /// The object's content.
    bytes: Vec<u8>,
    children: HashMap<Vec<u8>, EditedEntry>,
    /// The names whose ids have changed since the tree was last stored.
    changed: Vec<Vec<u8>>,
    base: Option<Base>,
}

struct EditedEntry {
    mode: EntryMode,
    id_offset: usize,
    /// Once it has been read.
    subtree: Option<Box<GitTree>>,
}

impl GitTree {
    pub(crate) fn read(objects: &Objects, id: Oid) -> Result<Self> {
        let bytes = objects.read(id)?;
        let mut children = HashMap::default();
        for entry in tree_entries(id, &bytes)? {
            children.insert(
                entry.name.into(),
                EditedEntry {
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

    /// Puts a blob at a path, and makes the directories above it where they are missing. Tells
    /// whether that has changed anything.
    pub(crate) fn set(
        &mut self,
        objects: &Objects,
        path: &Path,
        blob: Oid,
        mode: FileMode,
    ) -> Result<bool> {
        let (name, rest) = split_first(path)?;
        let wanted = if rest.is_some() {
            EntryMode::Directory
        } else {
            EntryMode::File(mode)
        };
        match self.children.get(name).map(|child| child.mode) {
            Some(present) if present == wanted => {}
            None => self.insert(name, wanted)?,
            Some(EntryMode::File(_)) if rest.is_none() => {
                self.delete(name)?;
                self.insert(name, wanted)?;
            }
            Some(_) => bail!(
                "in HEAD, something else is in the place of {}",
                path.display()
            ),
        }
        let has_changed = if let Some(rest) = rest {
            self.subtree(objects, name)?
                .set(objects, rest, blob, mode)?
        } else {
            let id = self.id_mut(name)?;
            let is_new = id != blob.as_bytes();
            id.copy_from_slice(blob.as_bytes());
            is_new
        };
        if has_changed {
            self.mark_changed(name);
        }
        Ok(has_changed)
    }

    /// Removes the file at a path, and the directories that this empties. Returns the file's blob, or
    /// `None` if there is no such file.
    pub(crate) fn remove(&mut self, objects: &Objects, path: &Path) -> Result<Option<Oid>> {
        let (name, rest) = split_first(path)?;
        match (self.children.get(name).map(|child| child.mode), rest) {
            (Some(EntryMode::File(_)), None) => {
                let blob = Oid::from_bytes(self.id_mut(name)?)?;
                self.delete(name)?;
                Ok(Some(blob))
            }
            (Some(EntryMode::Directory), Some(rest)) => {
                let subtree = self.subtree(objects, name)?;
                let blob = subtree.remove(objects, rest)?;
                if subtree.children.is_empty() {
                    self.delete(name)?;
                } else if blob.is_some() {
                    self.mark_changed(name);
                }
                Ok(blob)
            }
            _ => Ok(None),
        }
    }

    fn mark_changed(&mut self, name: &[u8]) {
        if self.changed.last().is_none_or(|last| last != name) {
            self.changed.push(name.into());
        }
    }

    fn id_mut(&mut self, name: &[u8]) -> Result<&mut [u8]> {
        let start = self.children.get(name).context(NO_ENTRY)?.id_offset;
        Ok(&mut self.bytes[start..start + ID_LENGTH])
    }

    /// A subtree is read on first use.
    fn subtree(&mut self, objects: &Objects, name: &[u8]) -> Result<&mut Self> {
        let id = Oid::from_bytes(self.id_mut(name)?)?;
        match &mut self.children.get_mut(name).context(NO_ENTRY)?.subtree {
            Some(subtree) => Ok(subtree),
            unread => Ok(unread.insert(Box::new(Self::read(objects, id)?))),
        }
    }

    fn delete(&mut self, name: &[u8]) -> Result<()> {
        let entries = tree_entries(Oid::ZERO_SHA1, &self.bytes)?;
        let entry = entries
            .iter()
            .find(|entry| entry.name == name)
            .context(NO_ENTRY)?;
        let place = entry.offset..entry.id_offset + ID_LENGTH;
        self.children.remove(name);
        for child in self.children.values_mut() {
            if child.id_offset > place.start {
                child.id_offset -= place.len();
            }
        }
        self.bytes.drain(place);
        // The ids have moved, so this version is no simple delta of the last.
        self.base = None;
        Ok(())
    }

    /// Adds an entry with a blank id, in git's order.
    fn insert(&mut self, name: &[u8], mode: EntryMode) -> Result<()> {
        let key = sort_key(name, mode);
        let entries = tree_entries(Oid::ZERO_SHA1, &self.bytes)?;
        let next = entries
            .iter()
            .find(|entry| sort_key(entry.name, entry.mode) > key);
        let offset = next.map_or(self.bytes.len(), |entry| entry.offset);

        let mode_text = match mode {
            EntryMode::File(mode) => mode.as_str(),
            EntryMode::Directory | EntryMode::Submodule => DIRECTORY_MODE,
        };
        let entry = [mode_text.as_bytes(), b" ", name, b"\0", &[0; ID_LENGTH]].concat();
        for child in self.children.values_mut() {
            if child.id_offset > offset {
                child.id_offset += entry.len();
            }
        }
        let child = EditedEntry {
            mode,
            id_offset: offset + entry.len() - ID_LENGTH,
            subtree: (mode == EntryMode::Directory).then(Box::default),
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

/// The first name in a path, and the rest of the path if there is more.
fn split_first(path: &Path) -> Result<(&[u8], Option<&Path>)> {
    let mut parts = path.iter();
    let name = parts.next().context("a file has no name")?.as_bytes();
    let rest = Some(parts.as_path()).filter(|rest| !rest.as_os_str().is_empty());
    Ok((name, rest))
}
