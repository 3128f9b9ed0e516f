//! Reads and edits single files, for the edits that pick their files themselves.

use std::cell::RefCell;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::repo_context::RepoContext;
use crate::engine::{self, Diagnostic, FileEdit, FileView, Fixes, Job, Origin, View};
use crate::files::kind::{FileKind, is_temporary};
use crate::files::target::Target;
use crate::git::blob::Blob;
use crate::store::walk::files_below;

/// Every path starts at the repository's root, and none can lead out of it.
impl RepoContext {
    /// The file or symbolic link at a path, if there is one.
    pub(crate) fn read_file(&self, path: &Path) -> Result<Option<Blob>> {
        self.require_directory(path.parent().unwrap_or(path), path)?;
        self.store
            .blob(&self.tree.root.join(path))
            .with_context(|| format!("cannot read {}", self.shown(path).display()))
    }

    /// Every file and symbolic link below a directory, sorted.
    pub(crate) fn files_below(&self, directory: &Path) -> Result<Vec<PathBuf>> {
        self.require_directory(directory, directory)?;
        let is_skipped = |path: &Path| path.file_name().is_some_and(is_temporary);
        Ok(files_below(
            &*self.store,
            &self.tree.root,
            directory,
            &is_skipped,
        )?)
    }

    /// Refuses a `path` with `..`, and a `directory` that is or lies behind a file or a symbolic link.
    fn require_directory(&self, directory: &Path, path: &Path) -> Result<()> {
        let is_plain_name = |part| matches!(part, Component::Normal(name) if name != ".git");
        if !path.components().all(is_plain_name) {
            bail!(
                "{} is not a valid path inside the repository",
                path.display()
            );
        }
        for ancestor in directory.ancestors() {
            if self.store.mode(&self.tree.root.join(ancestor))?.is_some() {
                bail!(
                    "{} is a file or a symbolic link, not a directory",
                    self.shown(ancestor).display()
                );
            }
        }
        Ok(())
    }

    /// Runs the engine on a file with an edit. The result is `None` for a file of `profiles/updates`
    /// that has lost its last line. The error says why the edit cannot be made.
    pub(super) fn edited(
        &self,
        target: &Target,
        before: &Blob,
        command: &'static str,
        fixes: impl FnMut(FileView) -> Fixes,
    ) -> Result<Option<Blob>, Box<Diagnostic>> {
        let shown = self.shown(&target.path);
        let fixes = RefCell::new(fixes);
        let edit = FileEdit {
            command,
            creates_file: false,
            fixes: &|file, _| fixes.borrow_mut()(file),
        };
        let job = Job {
            edit: Some(edit),
            ..self.job(target)
        };
        let mut outcome = engine::run(&before.content, job)
            .map_err(|error| Diagnostic::error(&shown, Origin::Io, error.to_string()))?;
        let rewritten = outcome.rewritten.take();
        if let Some(error) = outcome
            .report(&shown, View::Preview, false)
            .into_iter()
            .next()
        {
            return Err(error.into());
        }
        Ok(match rewritten {
            None => Some(before.clone()),
            Some(new) if target.kind == FileKind::Updates && new.bytes.trim_ascii().is_empty() => {
                None
            }
            Some(new) => Some(before.with_content(new.bytes)),
        })
    }
}
