//! Edits to the files of a draft that go through the engine, so that its guards hold.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use rayon::prelude::*;

use super::Draft;
use crate::engine::{self, Diagnostic, Job, UserEdit};
use crate::files::target::Target;
use crate::git::blob::Blob;
use crate::plan::change::{Change, Reason};
use crate::plan::manifest;

/// What the engine has made of the files of one directory.
#[derive(Default)]
struct EditedDirectory {
    files: Vec<(PathBuf, Blob)>,
    manifest: Option<Change>,
    diagnostics: Vec<Diagnostic>,
}

impl Draft<'_> {
    /// Makes an edit to one file, and keeps the file's Manifest right. A file that the engine
    /// cannot edit gets a diagnostic.
    pub(crate) fn edit(&mut self, target: &Target, edit: UserEdit) -> Result<()> {
        self.edit_each(vec![(target, edit)])
    }

    /// The same for many different files at once. Each edit sees the draft as it was before them all.
    pub(crate) fn edit_each(&mut self, mut edits: Vec<(&Target, UserEdit)>) -> Result<()> {
        // The files of a directory share its Manifest, so one thread takes them all.
        edits.sort_by_cached_key(|(target, _)| target.path.parent());
        let results: Vec<Result<EditedDirectory>> = edits
            .par_chunk_by(|(one, _), (other, _)| one.path.parent() == other.path.parent())
            .map(|edits| self.edit_directory(edits))
            .collect();

        for result in results {
            let mut edited = result?;
            for (path, file) in edited.files {
                self.write(&path, file)?;
            }
            if let Some(manifest) = edited.manifest {
                self.set(manifest.path(), manifest.after().cloned())?;
            }
            self.diagnostics.append(&mut edited.diagnostics);
        }
        Ok(())
    }

    fn edit_directory(&self, edits: &[(&Target, UserEdit)]) -> Result<EditedDirectory> {
        let mut edited = EditedDirectory::default();
        for &(target, edit) in edits {
            let Some(before) = self.read(&target.path)?.filter(|file| !file.is_link()) else {
                continue;
            };
            let job = Job {
                facts: self.facts()?,
                edit: Some(edit),
                ..self.repo.job(target)
            };
            let outcome = engine::run(&before.content, job)?;
            if let Some(rewritten) = &outcome.rewritten {
                let after = before.with_content(&rewritten.bytes[..]);
                let change = Change::in_place(
                    &target.path,
                    Some(before.clone()),
                    after.clone(),
                    Reason::Draft,
                );
                self.update_manifest(&mut edited.manifest, target, &change, &after)
                    .map_err(|obstacle| {
                        anyhow!("{}: {}", obstacle.at.path.display(), obstacle.message)
                    })?;
                edited.files.push((target.path.clone(), after));
            }
            let shown = self.repo.shown(&target.path);
            edited.diagnostics.extend(outcome.report(
                &shown,
                self.request.view,
                self.request.with_excerpts,
            ));
        }
        Ok(edited)
    }

    /// Adds one file's new checksums to the change that the Manifest has so far.
    fn update_manifest(
        &self,
        so_far: &mut Option<Change>,
        target: &Target,
        change: &Change,
        after: &Blob,
    ) -> Result<(), Box<Diagnostic>> {
        if let Some(in_draft) = manifest::read(self.repo, &*self.files.store(), target, change)? {
            let before = so_far
                .as_ref()
                .and_then(Change::after)
                .cloned()
                .unwrap_or(in_draft);
            *so_far = Some(manifest::update(
                self.repo,
                &target.path,
                before,
                &after.content,
            )?);
        }
        Ok(())
    }
}
