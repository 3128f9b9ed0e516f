//! HEAD's trees, edited in memory. Only files that exist are replaced, so an edit is a new id in the same place.

use std::collections::{BTreeSet, HashMap};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use anyhow::{Context, Result};
use git2::{Odb, Oid};

use super::pack::{Base, ID_LENGTH, Pack};

pub struct Tree {
    /// The object's content: for each entry `MODE NAME\0` and its id.
    bytes: Vec<u8>,
    /// Where each name's id is.
    offsets: HashMap<Vec<u8>, usize>,
    /// The subtrees that have been read, and the ids that have changed, by offset.
    subtrees: HashMap<usize, Tree>,
    changed: BTreeSet<usize>,
    base: Option<Base>,
}

impl Tree {
    pub fn read(database: &Odb, id: Oid) -> Result<Self> {
        let bytes = database.read(id)?.data().to_vec();
        let (mut offsets, mut start) = (HashMap::new(), 0);
        while start < bytes.len() {
            let find = |byte| memchr::memchr(byte, &bytes[start..]).map(|at| start + at);
            let name = find(b' ')
                .zip(find(0))
                .filter(|&(space, end)| space < end && end + ID_LENGTH < bytes.len());
            let (space, end) = name.with_context(|| format!("git's tree {id} is corrupt"))?;
            offsets.insert(bytes[space + 1..end].to_vec(), end + 1);
            start = end + 1 + ID_LENGTH;
        }
        Ok(Self {
            bytes,
            offsets,
            subtrees: HashMap::new(),
            changed: BTreeSet::new(),
            base: None,
        })
    }

    pub fn set(&mut self, database: &Odb, path: &Path, blob: Oid) -> Result<()> {
        let mut components = path.iter();
        let offset = components
            .next()
            .and_then(|name| self.offsets.get(name.as_bytes()));
        let offset = *offset.with_context(|| format!("{} is not in HEAD", path.display()))?;
        self.changed.insert(offset);
        let id = &mut self.bytes[offset..offset + ID_LENGTH];
        if components.as_path().as_os_str().is_empty() {
            id.copy_from_slice(blob.as_bytes());
            return Ok(());
        }
        let subtree = match self.subtrees.entry(offset) {
            std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
            std::collections::hash_map::Entry::Vacant(free) => {
                free.insert(Self::read(database, Oid::from_bytes(id)?)?)
            }
        };
        subtree.set(database, components.as_path(), blob)
    }

    /// Adds this tree and its changed subtrees to the pack.
    pub fn store(&mut self, pack: &mut Pack) -> Result<Oid> {
        let changed: Vec<usize> = std::mem::take(&mut self.changed).into_iter().collect();
        for &offset in &changed {
            if let Some(subtree) = self.subtrees.get_mut(&offset) {
                self.bytes[offset..offset + ID_LENGTH]
                    .copy_from_slice(subtree.store(pack)?.as_bytes());
            }
        }
        let (id, base) = pack.add_tree(&self.bytes, self.base, &changed)?;
        self.base = base;
        Ok(id)
    }
}
