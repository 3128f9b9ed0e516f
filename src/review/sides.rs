//! The old and the new side of a review. Whatever git has is read from its objects, so a sparse
//! checkout or a filter cannot mislead the review.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, anyhow};

use crate::git::blob::Blob;
use crate::git::{Difference, FileVersion, ObjectStream};
use crate::store::{Disk, FileContent, Links, Overlay, Store};

pub(super) struct Sides<'a> {
    pub(super) difference: &'a Difference,
    pub(super) old: &'a Arc<dyn Store>,
    new: OnceLock<Result<Arc<dyn Store>, String>>,
}

impl<'a> Sides<'a> {
    pub(super) fn new(difference: &'a Difference, old: &'a Arc<dyn Store>) -> Self {
        Self {
            difference,
            old,
            new: OnceLock::new(),
        }
    }

    /// The new side: `old` with every change applied. Built lazily, since most reviews need only the changed files.
    pub(super) fn new_store(&self) -> Result<&Arc<dyn Store>> {
        let store = self.new.get_or_init(|| {
            let mut store = Overlay::over(Arc::clone(self.old));
            for file in &self.difference.files {
                store
                    .set_version(&file.path, file.new, &self.difference.reader)
                    .map_err(|error| format!("cannot read {}: {error}", file.path.display()))?;
            }
            Ok(Arc::new(store))
        });
        store.as_ref().map_err(|error| anyhow!("{error}"))
    }

    /// Reads one version of the file at the real path `path`. A version in git must be the next object of `stream`.
    pub(super) fn read(
        &self,
        path: &Path,
        version: FileVersion,
        stream: &mut ObjectStream,
        limit: usize,
    ) -> Result<Option<Blob>> {
        match version {
            FileVersion::Absent | FileVersion::Repository => Ok(None),
            FileVersion::InGit { mode, .. } => {
                let content = stream
                    .next(limit)?
                    .ok_or_else(|| self.difference.unfetched_blobs())?;
                Ok(Some(Blob {
                    content: content.into(),
                    mode,
                }))
            }
            FileVersion::Edited { .. } | FileVersion::Untracked => read_from_disk(path, limit)
                .with_context(|| format!("cannot read {}", path.display())),
        }
    }
}

fn read_from_disk(path: &Path, limit: usize) -> std::io::Result<Option<Blob>> {
    match Disk.read(path, limit, Links::Refuse)? {
        FileContent::Bytes(bytes) => Ok(Some(Blob::regular(bytes))),
        FileContent::NotRegular => Disk.file_or_link(path),
        FileContent::Missing => Ok(None),
    }
}
