//! Moves or deletes the files of a package's directory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use crate::git::blob::Blob;
use crate::plan::{Draft, RepoContext};
use crate::syntax::manifest;

const MANIFEST: &str = "Manifest";

/// What becomes of one file. Both paths start at the package's directory.
pub(super) struct MovedFile {
    pub(crate) from: PathBuf,
    pub(crate) to: PathBuf,
    pub(crate) before: Blob,
    pub(crate) after: Blob,
}

/// Each file of a package, as it would move unchanged.
pub(super) fn files_of(draft: &Draft, package: &str) -> Result<Vec<MovedFile>> {
    let mut files = Vec::new();
    for path in draft.files_below(Path::new(package))? {
        if let Some(before) = draft.read(&path)? {
            let from = path.strip_prefix(package)?.to_owned();
            files.push(MovedFile {
                to: from.clone(),
                from,
                after: before.clone(),
                before,
            });
        }
    }
    Ok(files)
}

/// Gives the Manifest among the files the new names and checksums of the others.
pub(super) fn update_manifest(
    repo: &RepoContext,
    package: &str,
    files: &mut [MovedFile],
) -> Result<()> {
    let Some(index) = files
        .iter()
        .position(|file| file.from == Path::new(MANIFEST))
        .filter(|_| repo.settings.updates_manifests)
    else {
        return Ok(());
    };
    let mut content = files[index].before.content.to_vec();
    for file in files
        .iter()
        .filter(|file| file.from != file.to || file.before != file.after)
    {
        let [from, to] = [&file.from, &file.to].map(|path| path.as_os_str().as_encoded_bytes());
        if !manifest::lists(&files[index].before.content, from) {
            continue;
        }
        content = manifest::updated(&content, to, &file.after.content).map_err(|error| {
            let path = repo.shown(&Path::new(package).join(MANIFEST));
            anyhow!(
                "{}:{}: {}; pass --no-manifest, and make the Manifest anew afterwards",
                path.display(),
                error.line,
                error.cause
            )
        })?;
        if files.iter().all(|other| other.to != file.from) {
            content = manifest::without(&content, from);
        }
    }
    files[index].after = files[index].before.with_content(content);
    Ok(())
}

/// Whether what the new directory has is what a killed run of this move has left there. That run
/// first writes the new directory, and only then empties the old one.
pub(super) fn is_partly_moved(files: &[MovedFile], present: &[MovedFile]) -> bool {
    let planned: BTreeMap<&Path, &Blob> = files
        .iter()
        .map(|file| (file.to.as_path(), &file.after))
        .collect();

    let is_same = |one: &Blob, other: &Blob| Blob::have_same_content(Some(one), Some(other));
    let is_planned = |file: &MovedFile| {
        planned
            .get(file.from.as_path())
            .is_some_and(|blob| is_same(blob, &file.before))
    };
    // Once some files have left the old directory, its Manifest no longer gives the new one.
    let is_manifest = |file: &MovedFile| file.from == Path::new(MANIFEST);
    let has_arrived = |file: &MovedFile| {
        present.iter().any(|other| {
            is_same(&other.before, &file.after) || (is_manifest(file) && is_manifest(other))
        })
    };
    present.iter().all(is_planned) || files.iter().all(has_arrived)
}
