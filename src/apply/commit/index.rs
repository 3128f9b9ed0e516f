//! Git's index: refuses files with uncommitted edits, and updates the entries of the committed files.
//! All other entries are left unchanged.

use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use foldhash::{HashMap, HashSet};
use git2::Oid;

use super::checkout::Checkout;
use super::locks;
use crate::git::blob::{Blob, FileMode};
use crate::git::objects::blob_id;
use crate::git::{ObjectId, TrackedFile, Tracking, index_entries, path_from};
use crate::messages::{listed, printable};
use crate::plan::{Change, PathChange, RepoContext, Series};

/// The planned change to one index entry.
struct EntryUpdate {
    /// The path from the top of the work tree.
    name: PathBuf,
    shown: PathBuf,
    /// `None` removes the entry.
    new: Option<NewIndexEntry>,
    /// The blobs that the entry may have and still be overwritten, because they are not the user's
    /// work. `None` means that there is no entry.
    replaceable: Vec<Option<ObjectId>>,
}

#[derive(Clone, Copy)]
struct NewIndexEntry {
    id: ObjectId,
    mode: FileMode,
    /// True if the plan does not change the mode. A mode that the user has staged is then kept.
    keeps_mode: bool,
}

/// The id of the blob that `git add` would make of a file.
fn id_of(checkout: &Checkout, name: &Path, blob: &Blob) -> Result<ObjectId> {
    if blob.is_link() {
        return Ok(blob_id(&blob.content));
    }
    Ok(checkout.head.filters.clean_id(name, &blob.content)?.into())
}

impl EntryUpdate {
    fn of(
        checkout: &Checkout,
        repo: &RepoContext,
        change: &Change,
        part: PathChange,
    ) -> Result<Self> {
        let name = checkout.name_of(repo, part.path);
        let mut renamed_id = None;
        if let Some(old_path) = change.renamed_from()
            && change.keeps_content()
        {
            renamed_id = checkout.head.blob_id(&checkout.name_of(repo, old_path))?;
        }
        let mut new = None;
        if let Some(after) = part.after {
            let id = match renamed_id {
                Some(id) => id,
                None => id_of(checkout, &name, after)?,
            };
            new = Some(NewIndexEntry {
                id,
                mode: after.mode,
                keeps_mode: part.before.is_none_or(|before| before.mode == after.mode),
            });
        }
        let mut replaceable = vec![checkout.head.blob_id(&name)?, new.map(|new| new.id)];
        if let Some(on_disk) = &change.earlier_result {
            replaceable.push(Some(id_of(checkout, &name, on_disk)?));
        }
        Ok(Self {
            name,
            shown: repo.shown(part.path),
            new,
            replaceable,
        })
    }

    /// The entry as `git update-index --index-info` reads it, without its name.
    fn record(&self, present: Option<&TrackedFile>) -> String {
        match (self.new, present) {
            (None, _) => format!("0 {}\t", Oid::ZERO_SHA1),
            (Some(new), Some(present)) if new.keeps_mode => {
                format!("{} {}\t", present.mode.as_str(), new.id)
            }
            (Some(new), _) => format!("{} {}\t", new.mode.as_str(), new.id),
        }
    }

    fn may_replace(&self, entry: Option<&TrackedFile>) -> bool {
        !entry.is_some_and(|entry| entry.has_conflict)
            && self.replaceable.contains(&entry.map(|entry| entry.id))
    }
}

pub(crate) struct IndexUpdate {
    updates: Vec<EntryUpdate>,
}

impl IndexUpdate {
    /// Refuses unless each file's index entry matches HEAD, or content that glepfix produces.
    pub(crate) fn plan(checkout: &Checkout, all_series: &[&Series]) -> Result<Self> {
        let mut updates = Vec::new();
        for series in all_series {
            for change in series.changes() {
                for part in change.by_path() {
                    updates.push(EntryUpdate::of(checkout, series.repo, change, part)?);
                }
            }
        }
        let entries = read_entries(checkout, &updates)?;
        let mut obstacles = Vec::new();
        for update in &updates {
            if !update.may_replace(entries.get(&update.name)) {
                obstacles.push(format!(
                    "{} has uncommitted edits",
                    printable::path(&update.shown)
                ));
            }
        }
        if !obstacles.is_empty() {
            bail!(
                "{}; commit or stash your changes first, or use --write",
                listed(&obstacles)
            );
        }
        Ok(Self { updates })
    }

    /// The caller holds the index lock. `git update-index` would need that lock too, so it is run on a
    /// copy of the index.
    pub(crate) fn write_copy<'a>(&self, checkout: &'a Checkout) -> Result<NewIndex<'a>> {
        let entries = read_entries(checkout, &self.updates)?;
        let mut records = Vec::new();
        let mut assumed_unchanged = Vec::new();
        let mut skipped = Vec::new();
        for update in &self.updates {
            let entry = entries.get(&update.name);
            if !update.may_replace(entry) {
                bail!(
                    "{} was staged while glepfix was running",
                    update.name.display()
                );
            }
            let name = [update.name.as_os_str().as_bytes(), b"\0"].concat();
            records.extend(update.record(entry).bytes());
            records.extend(&name);
            if update.new.is_some() && entry.is_some_and(|entry| entry.is_assumed_unchanged) {
                assumed_unchanged.extend(&name);
            }
            if update.new.is_some()
                && entry.is_some_and(|entry| entry.tracking == Tracking::Skipped)
            {
                skipped.extend(&name);
            }
        }
        let copy = NewIndex::copy_of(&checkout.index_file)?;
        let update_index = |options: &[&str], input: &[u8]| {
            let command = checkout
                .writer("update-index")
                .env("GIT_INDEX_FILE", &copy.path);
            checkout.run_writer(command.args(options), input)
        };
        update_index(&["-z", "--index-info"], &records)?;
        // The new entries lack file sizes and times. Without a refresh, git's plumbing reports the files as edited.
        update_index(
            &[
                "-q",
                "--unmerged",
                "--ignore-missing",
                "--ignore-submodules",
                "--refresh",
            ],
            b"",
        )?;
        for (flag, names) in [
            ("--assume-unchanged", assumed_unchanged),
            ("--skip-worktree", skipped),
        ] {
            if !names.is_empty() {
                update_index(&[flag, "-z", "--stdin"], &names)?;
            }
        }
        Ok(copy)
    }
}

/// The entries of the files that are to be updated.
fn read_entries(
    checkout: &Checkout,
    updates: &[EntryUpdate],
) -> Result<HashMap<PathBuf, TrackedFile>> {
    let wanted: HashSet<&Path> = updates.iter().map(|update| update.name.as_path()).collect();
    let mut entries = HashMap::default();
    for entry in index_entries(checkout.git(), |name| wanted.contains(name))? {
        entries.insert(path_from(entry.name.clone()), entry);
    }
    Ok(entries)
}

/// A copy of the index, which is removed when dropped.
pub(crate) struct NewIndex<'a> {
    index_file: &'a Path,
    path: PathBuf,
}

impl<'a> NewIndex<'a> {
    fn copy_of(index_file: &'a Path) -> Result<Self> {
        let copy = Self {
            index_file,
            path: locks::index_copy_path(index_file),
        };
        copy.fill()
            .with_context(|| format!("cannot write {}", copy.path.display()))?;
        Ok(copy)
    }

    fn fill(&self) -> std::io::Result<()> {
        fs::copy(self.index_file, &self.path)?;
        // Git uses the index's modification time to find entries that may hide an edit made in the same instant.
        File::open(&self.path)?.set_modified(self.index_file.metadata()?.modified()?)
    }

    pub(crate) fn replace_index(self) -> Result<()> {
        fs::rename(&self.path, self.index_file)
            .with_context(|| format!("cannot replace {}", self.index_file.display()))
    }
}

impl Drop for NewIndex<'_> {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}
