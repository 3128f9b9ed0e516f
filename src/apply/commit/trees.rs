//! HEAD's trees, edited in memory.

use std::collections::BTreeMap;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use anyhow::{Context, Result, bail};
use git2::Oid;

use super::pack::{Base, Pack};
use crate::git::ObjectReader;
use crate::git::blob::FileMode;
use crate::git::objects::{EntryMode, ObjectKind, tree_entries};

#[derive(Default)]
pub(crate) struct GitTree {
    /// The key is [`sort_key`], so the entries are in git's order.
    entries: BTreeMap<Vec<u8>, EditedEntry>,
    last_stored: Option<Base>,
}

struct EditedEntry {
    mode: EntryMode,
    /// `MODE NAME\0`. Old versions of git wrote some modes differently, and their spelling is kept.
    heading: Vec<u8>,
    /// For a subtree that has changed since it was last stored, this is out of date.
    id: Oid,
    has_changed: bool,
    /// A subtree is read on first use.
    subtree: Option<Box<GitTree>>,
}

impl EditedEntry {
    fn new(name: &[u8], mode: EntryMode, id: Oid) -> Self {
        Self {
            mode,
            heading: [mode.as_str().as_bytes(), b" ", name, b"\0"].concat(),
            id,
            has_changed: false,
            subtree: (mode == EntryMode::Directory).then(Box::default),
        }
    }

    fn subtree(&mut self, objects: &ObjectReader) -> Result<&mut GitTree> {
        match &mut self.subtree {
            Some(subtree) => Ok(subtree),
            unread => Ok(unread.insert(Box::new(GitTree::read(objects, self.id)?))),
        }
    }
}

impl GitTree {
    pub(crate) fn read(objects: &ObjectReader, id: Oid) -> Result<Self> {
        let bytes = objects.read(id.into(), usize::MAX)?;
        let mut tree = Self::default();
        for entry in tree_entries(id.into(), &bytes)? {
            let edited = EditedEntry {
                mode: entry.mode,
                heading: bytes[entry.offset..entry.id_offset].into(),
                id: entry.id.to_oid()?,
                has_changed: false,
                subtree: None,
            };
            tree.entries.insert(
                sort_key(entry.name, entry.mode == EntryMode::Directory),
                edited,
            );
        }
        Ok(tree)
    }

    /// Puts `blob` at `path`, and creates the missing directories above it. Returns whether the tree has changed.
    pub(crate) fn set(
        &mut self,
        objects: &ObjectReader,
        path: &Path,
        blob: Oid,
        mode: FileMode,
    ) -> Result<bool> {
        let (name, rest) = split_first(path)?;
        let key = sort_key(name, rest.is_some());
        let is_submodule = self
            .entries
            .get(&key)
            .is_some_and(|entry| entry.mode == EntryMode::Submodule);
        if is_submodule || self.entries.contains_key(&sort_key(name, rest.is_none())) {
            bail!(
                "cannot commit {}, because HEAD has another file, directory or submodule in its place",
                path.display()
            );
        }
        let Some(rest) = rest else {
            let new = EditedEntry::new(name, EntryMode::File(mode), blob);
            let old = self.entries.insert(key, new);
            return Ok(old.is_none_or(|old| old.id != blob || old.mode != EntryMode::File(mode)));
        };
        let directory = self
            .entries
            .entry(key)
            .or_insert_with(|| EditedEntry::new(name, EntryMode::Directory, Oid::ZERO_SHA1));
        let has_changed = directory.subtree(objects)?.set(objects, rest, blob, mode)?;
        directory.has_changed |= has_changed;
        Ok(has_changed)
    }

    /// Removes the file at a path, and the directories that this empties. Returns the file's blob, or
    /// `None` if there is no such file.
    pub(crate) fn remove(&mut self, objects: &ObjectReader, path: &Path) -> Result<Option<Oid>> {
        let (name, rest) = split_first(path)?;
        let key = sort_key(name, rest.is_some());
        let Some(entry) = self
            .entries
            .get_mut(&key)
            .filter(|entry| entry.mode != EntryMode::Submodule)
        else {
            return Ok(None);
        };
        let Some(rest) = rest else {
            return Ok(self.entries.remove(&key).map(|file| file.id));
        };
        let subtree = entry.subtree(objects)?;
        let blob = subtree.remove(objects, rest)?;
        if subtree.entries.is_empty() {
            self.entries.remove(&key);
        } else {
            entry.has_changed |= blob.is_some();
        }
        Ok(blob)
    }

    /// Adds this tree and its changed subtrees to the pack.
    pub(crate) fn store(&mut self, pack: &mut Pack) -> Result<Oid> {
        let mut content = Vec::new();
        for entry in self.entries.values_mut() {
            if std::mem::take(&mut entry.has_changed)
                && let Some(subtree) = &mut entry.subtree
            {
                entry.id = subtree.store(pack)?;
            }
            content.extend_from_slice(&entry.heading);
            content.extend_from_slice(entry.id.as_bytes());
        }
        pack.add_version(ObjectKind::Tree, content.into(), &mut self.last_stored)
    }
}

/// Git sorts a directory as if its name ended in a slash.
fn sort_key(name: &[u8], is_directory: bool) -> Vec<u8> {
    let slash: &[u8] = if is_directory { b"/" } else { b"" };
    [name, slash].concat()
}

/// The first name in a path, and the rest of the path if there is more.
fn split_first(path: &Path) -> Result<(&[u8], Option<&Path>)> {
    let mut parts = path.iter();
    let name = parts.next().context("a file has no name")?.as_bytes();
    let rest = Some(parts.as_path()).filter(|rest| !rest.as_os_str().is_empty());
    Ok((name, rest))
}
