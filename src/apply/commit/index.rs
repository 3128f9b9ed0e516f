//! Brings git's index in step with the commits, and leaves every other entry as it is.

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

use anyhow::{Context, Result};
use git2::{Index, IndexEntry, IndexTime, Oid};

use super::locks;
use super::pack::{Kind, object_id};
use crate::repo::git::Git;

pub struct Update {
    /// From the top of the work tree.
    pub name: PathBuf,
    pub old: Oid,
    pub new: Oid,
}

impl Update {
    fn entry(&self, index: &Index) -> Option<IndexEntry> {
        index
            .get_path(&self.name, 0)
            .filter(|entry| entry.id == self.old || entry.id == self.new)
    }

    /// Whether nothing else is staged for the file.
    pub fn may_replace(&self, index: &Index) -> bool {
        self.entry(index).is_some()
    }
}

/// The caller holds the index lock. libgit2 would want that lock for itself, so it edits a copy.
pub fn update(git: &Git, updates: &[Update]) -> Result<()> {
    let (real, copy) = (
        locks::index_path(&git.repository)?,
        locks::index_copy_path(&git.repository)?,
    );
    fs::copy(&real, &copy)?;
    // Git tells by the index's time which entries may hide an edit made in the same instant.
    File::options()
        .write(true)
        .open(&copy)?
        .set_modified(real.metadata()?.modified()?)?;
    let mut index = Index::open(&copy)?;
    git.repository.set_index(&mut index)?;
    for update in updates {
        let entry = update
            .entry(&index)
            .with_context(|| format!("{} was staged while glepfix ran", update.name.display()))?;
        let path = git.top.join(&update.name);
        let status = path.symlink_metadata()?;
        // Git keeps these in 32 bits. A wrong size makes it look at the content, as it must after a new edit.
        let is_ours =
            fs::read(&path).is_ok_and(|content| object_id(Kind::Blob, &content) == update.new);
        index.add(&IndexEntry {
            id: update.new,
            ctime: IndexTime::new(status.ctime() as i32, status.ctime_nsec() as u32),
            mtime: IndexTime::new(status.mtime() as i32, status.mtime_nsec() as u32),
            dev: status.dev() as u32,
            ino: status.ino() as u32,
            uid: status.uid(),
            gid: status.gid(),
            file_size: if is_ours { status.size() as u32 } else { 0 },
            ..entry
        })?;
    }
    index.write()?;
    fs::set_permissions(&copy, real.metadata()?.permissions())?;
    Ok(fs::rename(copy, real)?)
}
