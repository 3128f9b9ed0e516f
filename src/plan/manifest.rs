//! The change to a thick Manifest that goes with a change to `metadata.xml` or an ebuild.

use std::fmt::Display;
use std::io;
use std::path::Path;

use super::change::{Change, Reason, WorkTree};
use super::repo_context::{RepoContext, Source};
use crate::engine::{Diagnostic, Origin};
use crate::files::target::Target;
use crate::git::blob::{Blob, FileMode};
use crate::store::{Disk, FileContent, Links, MAX_FILE_SIZE, MIB, Store};
use crate::syntax::manifest;
use crate::text::Message;

/// An error says why the Manifest cannot be kept right, so that its package must stay as it is.
type Planned<T> = Result<T, Box<Diagnostic>>;

/// `None` if no Manifest lists the file. One that does is returned even if it is right already.
pub(super) fn change_for(
    repo: &RepoContext,
    target: &Target,
    file: &Change,
) -> Planned<Option<Change>> {
    let Some(after) = file.after() else {
        return Ok(None);
    };
    let in_store = read(repo, &*repo.store, target, file)?;
    let on_disk = match repo.source {
        Source::Commit => read(repo, &Disk, target, file)?,
        Source::WorkTree => in_store.clone(),
    };
    let Some(before) = in_store.as_ref().or(on_disk.as_ref()) else {
        return Ok(None);
    };
    let mut change = update(repo, &target.path, before.clone(), &after.content)?;
    change.work_tree = match (&in_store, on_disk) {
        (in_store, on_disk) if Blob::have_same_content(in_store.as_ref(), on_disk.as_ref()) => {
            WorkTree::Same
        }
        (Some(committed), Some(on_disk)) => {
            // A killed run may have written the Manifest, with or without its file.
            let mut contents = vec![&after.content];
            if let WorkTree::AlreadyFixed(earlier) = &file.work_tree {
                contents.push(&earlier.content);
            } else {
                contents.extend(file.before().map(|old| &old.content));
            }
            let is_ours = contents.iter().any(|content| {
                manifest::updated(&committed.content, name_of(&target.path), content)
                    .is_ok_and(|updated| *updated == *on_disk.content)
            });
            if is_ours {
                WorkTree::AlreadyFixed(on_disk)
            } else {
                WorkTree::Edited
            }
        }
        (Some(_), None) => WorkTree::Edited,
        (None, _) => match repo.store.mode(&repo.tree.root.join(change.path())) {
            Ok(Some(_)) => WorkTree::Edited,
            Ok(None) => WorkTree::Untracked,
            Err(error) => return Err(unreadable(repo, change.path(), &error)),
        },
    };
    Ok(Some(change))
}

fn name_of(file: &Path) -> &[u8] {
    file.file_name().unwrap_or_default().as_encoded_bytes()
}

/// The change that makes a Manifest right for this content of a file beside it.
pub(super) fn update(
    repo: &RepoContext,
    file: &Path,
    before: Blob,
    file_content: &[u8],
) -> Planned<Change> {
    let path = file.with_file_name("Manifest");
    let content = manifest::updated(&before.content, name_of(file), file_content)
        .map_err(|error| obstacle(repo, &path, error.line, &error.cause))?;
    let after = before.with_content(content);
    Ok(Change::in_place(
        &path,
        Some(before),
        after,
        Reason::Manifest,
    ))
}

/// The Manifest in a store, if it lists the file or must come to list it.
pub(super) fn read(
    repo: &RepoContext,
    store: &dyn Store,
    target: &Target,
    file: &Change,
) -> Planned<Option<Blob>> {
    let Some(path) = target
        .manifest()
        .filter(|_| repo.settings.updates_manifests)
    else {
        return Ok(None);
    };
    let real_path = repo.tree.root.join(&path);
    let cannot_read = |error| unreadable(repo, &path, &error);
    let FileContent::Bytes(content) = store
        .read(&real_path, MAX_FILE_SIZE, Links::Follow)
        .map_err(cannot_read)?
    else {
        return Ok(None);
    };
    if content.len() > MAX_FILE_SIZE {
        let cause = format!(
            "the Manifest is larger than the limit of {} MiB",
            MAX_FILE_SIZE / MIB
        );
        return Err(obstacle(repo, &path, 1, &cause));
    }
    let is_created = file.old.is_none();
    if !(manifest::lists(&content, name_of(&target.path))
        || (is_created && manifest::is_thick(&content)))
    {
        return Ok(None);
    }
    match store.mode(&real_path).map_err(cannot_read)? {
        Some(FileMode::Link) => Err(obstacle(repo, &path, 1, &"the Manifest is a symbolic link")),
        mode => Ok(mode.map(|mode| Blob {
            content: content.into(),
            mode,
        })),
    }
}

fn unreadable(repo: &RepoContext, path: &Path, error: &io::Error) -> Box<Diagnostic> {
    let problem =
        format!("cannot read the Manifest, so the files that it lists stay as they are: {error}");
    Box::new(Diagnostic::error(&repo.shown(path), Origin::Io, problem))
}

fn obstacle(repo: &RepoContext, path: &Path, line: usize, cause: &dyn Display) -> Box<Diagnostic> {
    let message = Message::new(format!(
        "{cause}, so the files that it lists stay as they are"
    ))
    .help("pass --no-manifest, and make the Manifest anew afterwards");
    Box::new(Diagnostic::error(&repo.shown(path), Origin::Manifest, message).at(line, 1))
}
