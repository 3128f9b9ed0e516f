//! Records the operations on each path, and combines them into changes. A file that is renamed twice and
//! then edited gives one change.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use foldhash::HashSet;

use crate::git::blob::Blob;
use crate::plan::changes::change::{Change, File, Reason};

#[derive(Default)]
pub(super) struct Journal {
    paths: BTreeMap<PathBuf, PathHistory>,
}

pub(super) struct PathHistory {
    /// How many other paths were touched before this one.
    position: usize,
    /// What was at the path when the journal began.
    first: Option<Blob>,
    pub(super) last: Option<Blob>,
    /// The path that the file in `last` had when the journal began, or `None` if the file is new.
    origin: Option<PathBuf>,
}

impl Journal {
    fn entry(&mut self, path: &Path, present: Option<&Blob>) -> &mut PathHistory {
        let position = self.paths.len();
        self.paths
            .entry(path.into())
            .or_insert_with(|| PathHistory {
                position,
                first: present.cloned(),
                last: present.cloned(),
                origin: present.map(|_| path.into()),
            })
    }

    pub(super) fn touched(&self, path: &Path) -> Option<&PathHistory> {
        self.paths.get(path)
    }

    pub(super) fn record(&mut self, path: &Path, present: Option<&Blob>, new: Option<Blob>) {
        let entry = self.entry(path, present);
        if new.is_none() {
            entry.origin = None;
        }
        entry.last = new;
    }

    /// `replaced` is the file that is at `to` before the rename, if there is one.
    pub(super) fn record_rename(
        &mut self,
        from: &Path,
        to: &Path,
        file: &Blob,
        replaced: Option<&Blob>,
    ) {
        let source = self.entry(from, Some(file));
        let (last, origin) = (source.last.take(), source.origin.take());
        let destination = self.entry(to, replaced);
        destination.last = last;
        destination.origin = origin;
    }

    /// The changes, in the order in which their paths were first touched.
    pub(super) fn changes(&self) -> Vec<Change> {
        let renamed: HashSet<&Path> = self
            .paths
            .values()
            .filter_map(|entry| Some(self.renamed_file(entry)?.0))
            .collect();
        let mut changes = Vec::new();
        let mut entries = Vec::from_iter(&self.paths);
        entries.sort_by_key(|(_, entry)| entry.position);
        for (path, entry) in entries {
            if entry.first == entry.last || renamed.contains(path.as_path()) {
                continue;
            }
            let old = self
                .renamed_file(entry)
                .or(entry.first.as_ref().map(|blob| (path.as_path(), blob)));
            changes.push(Change {
                old: old.map(|(path, blob)| File {
                    path: path.into(),
                    blob: blob.clone(),
                }),
                new: entry.last.clone().map(|blob| File {
                    path: path.clone(),
                    blob,
                }),
                reason: Reason::Content,
                earlier_result: None,
            });
        }
        changes
    }

    /// The old path and content of the file in `entry`, if the file was moved to an unused path and its
    /// old path is now unused.
    fn renamed_file<'a>(&'a self, entry: &'a PathHistory) -> Option<(&'a Path, &'a Blob)> {
        let origin = entry.origin.as_deref()?;
        let source = self.paths.get(origin)?;
        if entry.first.is_some() || source.last.is_some() {
            return None;
        }
        Some((origin, source.first.as_ref()?))
    }
}
