//! The change to a thick Manifest that goes with a change to `metadata.xml`.

use std::fmt::Display;
use std::path::PathBuf;

use super::{Change, Diagnostic, Origin, RepoContext, Role, Source, WorkTree};
use crate::repo::store::{Disk, FileContent, Links, MAX_FILE_SIZE, MIB, Store};
use crate::repo::target::Target;
use crate::syntax::manifest;
use crate::text::Message;

/// An error says why the Manifest cannot be kept right, so that its package must stay as it is.
type Planned<T> = Result<T, Box<Diagnostic>>;

struct Manifest<'a> {
    path: PathBuf,
    shown: PathBuf,
    /// The change to its `metadata.xml`.
    metadata: &'a Change,
}

/// `None` if no Manifest lists the file. One that does is returned even if it is right already.
pub(super) fn change_for(
    repo: &RepoContext,
    target: &Target,
    metadata: &Change,
) -> Planned<Option<Change>> {
    let Some(inside) = target.manifest() else {
        return Ok(None);
    };
    if !repo.settings.updates_manifests {
        return Ok(None);
    }
    let manifest = Manifest {
        path: repo.tree.root.join(&inside),
        shown: repo.shown_root.join(&inside),
        metadata,
    };
    let in_store = manifest.read(&*repo.store)?;
    if repo.source != Source::Commit {
        return in_store
            .map(|before| manifest.change(before, WorkTree::Same))
            .transpose();
    }
    let change = match (in_store, manifest.read(&Disk)?) {
        (None, None) => return Ok(None),
        (None, Some(on_disk)) => {
            let is_tracked = !matches!(
                repo.store
                    .read(&manifest.path, MAX_FILE_SIZE, Links::Refuse),
                Ok(FileContent::Missing)
            );
            manifest.change(
                on_disk,
                if is_tracked {
                    WorkTree::Edited
                } else {
                    WorkTree::Untracked
                },
            )?
        }
        (Some(committed), None) => manifest.change(committed, WorkTree::Edited)?,
        (Some(committed), Some(on_disk)) if committed == on_disk => {
            manifest.change(committed, WorkTree::Same)?
        }
        (Some(committed), Some(on_disk)) => {
            let mut change = manifest.change(committed, WorkTree::Edited)?;
            let for_file_on_disk = content_for(&change, metadata.on_disk().unwrap_or_default());
            if on_disk == change.after || on_disk == for_file_on_disk {
                change.work_tree = WorkTree::AlreadyFixed(on_disk);
            }
            change
        }
    };
    Ok(Some(change))
}

/// A planned Manifest for another content of its `metadata.xml`.
pub(super) fn content_for(planned: &Change, metadata: &[u8]) -> Vec<u8> {
    manifest::updated(&planned.after, metadata).expect("what was updated once can be updated again")
}

impl Manifest<'_> {
    /// The content, if it lists the `metadata.xml` or must come to list it.
    fn read(&self, store: &dyn Store) -> Planned<Option<Vec<u8>>> {
        let read = |links| {
            store
                .read(&self.path, MAX_FILE_SIZE, links)
                .map_err(|error| self.unreadable(&error))
        };
        match read(Links::Refuse)? {
            FileContent::Missing => Ok(None),
            FileContent::Bytes(bytes) if bytes.len() > MAX_FILE_SIZE => {
                let limit = MAX_FILE_SIZE / MIB;
                Err(self.obstacle(
                    1,
                    &format!("the Manifest is larger than the limit of {limit} MiB"),
                ))
            }
            FileContent::Bytes(bytes) => Ok(self.covers_file(&bytes).then_some(bytes)),
            FileContent::NotRegular => match read(Links::Follow)? {
                FileContent::Bytes(bytes) if self.covers_file(&bytes) => {
                    Err(self.obstacle(1, &"the Manifest is a symbolic link"))
                }
                _ => Ok(None),
            },
        }
    }

    fn covers_file(&self, content: &[u8]) -> bool {
        let is_created = self.metadata.before.is_none();
        manifest::lists_metadata(content) || (is_created && manifest::is_thick(content))
    }

    fn change(&self, before: Vec<u8>, work_tree: WorkTree) -> Planned<Change> {
        let after = manifest::updated(&before, &self.metadata.after)
            .map_err(|error| self.obstacle(error.line, &error.cause))?;
        Ok(Change {
            path: self.path.clone(),
            shown: self.shown.clone(),
            role: Role::Manifest,
            before: Some(before),
            after,
            work_tree,
        })
    }

    fn unreadable(&self, error: &dyn Display) -> Box<Diagnostic> {
        let problem = format!("cannot read the Manifest, so metadata.xml stays as it is: {error}");
        Box::new(Diagnostic::error(&self.shown, Origin::Io, problem))
    }

    fn obstacle(&self, line: usize, cause: &dyn Display) -> Box<Diagnostic> {
        let message = Message::new(format!("{cause}, so metadata.xml stays as it is"))
            .help("pass --no-manifest, and make the Manifest anew afterwards");
        Box::new(Diagnostic::error(&self.shown, Origin::Manifest, message).at(line, 1))
    }
}
