//! The files of a draft: those of the repository, with the draft's own laid over them. No path
//! can lead out of the repository.

use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, bail};
use foldhash::HashMap;

use crate::files::target::is_temporary;
use crate::git::blob::Blob;
use crate::plan::repo_context::RepoContext;
use crate::store::{EntryKind, Overlay, Store};
use crate::work::threads::lock;

pub(super) struct DraftFiles<'a> {
    repo: &'a RepoContext,
    overlay: Arc<Overlay>,
    /// Each file of the repository is read once, so all steps of an edit see the same content.
    originals: Mutex<HashMap<PathBuf, Option<Blob>>>,
}

impl<'a> DraftFiles<'a> {
    pub(super) fn of(repo: &'a RepoContext) -> Self {
        Self {
            repo,
            overlay: Arc::new(Overlay::over(Arc::clone(&repo.store))),
            originals: Mutex::default(),
        }
    }

    pub(super) fn store(&self) -> Arc<dyn Store> {
        self.overlay.clone()
    }

    pub(super) fn read(&self, path: &Path) -> Result<Option<Blob>> {
        let real_path = self.repo.tree.root.join(path);
        if self.overlay.has_change_within(&real_path) {
            return self.read_from(&*self.overlay, path);
        }
        self.original(path)
    }

    /// The file as it was before the draft.
    pub(super) fn original(&self, path: &Path) -> Result<Option<Blob>> {
        if let Some(known) = lock(&self.originals).get(path) {
            return Ok(known.clone());
        }
        self.require_inside(path)?;
        let file = self.read_from(&*self.repo.store, path)?;
        lock(&self.originals).insert(path.into(), file.clone());
        Ok(file)
    }

    /// The file that a new one at this path would replace.
    pub(super) fn read_to_replace(&self, path: &Path) -> Result<Option<Blob>> {
        // Deletions are written last, so a file cannot take the place of a directory, even of one
        // that the draft has emptied. Reading the original refuses that.
        self.original(path)?;
        for directory in path.ancestors().skip(1) {
            if self
                .overlay
                .has_own_file(&self.repo.tree.root.join(directory))
            {
                return Err(self.not_a_directory(directory));
            }
        }
        self.read(path)
    }

    /// Creates, replaces or deletes a file. The caller has asked [`Self::read_to_replace`] first.
    pub(super) fn put(&mut self, path: &Path, file: Option<Blob>) {
        Arc::make_mut(&mut self.overlay).set(self.repo.tree.root.join(path), file);
    }

    pub(super) fn below(&self, directory: &Path) -> Result<Vec<PathBuf>> {
        self.require_inside(directory)?;
        self.require_no_file_at(directory)?;

        let mut files = Vec::new();
        let mut unlisted = vec![directory.to_owned()];
        while let Some(directory) = unlisted.pop() {
            let entries = self
                .overlay
                .list(&self.repo.tree.root.join(&directory))
                .with_context(|| {
                    format!("cannot list {}", self.repo.shown(&directory).display())
                })?;
            for entry in entries {
                match entry.kind {
                    EntryKind::Directory => unlisted.push(directory.join(entry.name)),
                    EntryKind::Other if is_temporary(&entry.name) => {}
                    EntryKind::Other => files.push(directory.join(entry.name)),
                }
            }
        }
        files.sort();
        Ok(files)
    }

    fn read_from(&self, store: &dyn Store, path: &Path) -> Result<Option<Blob>> {
        store
            .blob(&self.repo.tree.root.join(path))
            .with_context(|| format!("cannot read {}", self.repo.shown(path).display()))
    }

    /// Refuses a path that could lead out of the repository, through `..` or a symbolic link.
    fn require_inside(&self, path: &Path) -> Result<()> {
        let is_plain_name = |part| matches!(part, Component::Normal(name) if name != ".git");
        if !path.components().all(is_plain_name) {
            bail!("{} is no path inside the repository", path.display());
        }
        for directory in path.ancestors().skip(1) {
            self.require_no_file_at(directory)?;
        }
        Ok(())
    }

    fn require_no_file_at(&self, directory: &Path) -> Result<()> {
        match self.repo.store.mode(&self.repo.tree.root.join(directory))? {
            Some(_) => Err(self.not_a_directory(directory)),
            None => Ok(()),
        }
    }

    fn not_a_directory(&self, path: &Path) -> anyhow::Error {
        anyhow::anyhow!(
            "{} is a file or a symbolic link, and not a directory",
            self.repo.shown(path).display()
        )
    }
}
