//! Checks whether a change to a thick Manifest only reflects the changes to the files that it lists.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;

use super::rows::{Effect, RowKind};
use super::sides::Sides;
use crate::files::kind::{MANIFEST, METADATA_XML};
use crate::git::blob::Blob;
use crate::store::{FileContent, Links, MAX_FILE_SIZE, Store};
use crate::syntax::manifest::{self, NewContents};

/// `None` unless the Manifest differs only in the lines of changed files, and those lines are correct.
/// A removed signature is reported as an effect. `paths` are the Manifest's old and new real path.
pub(super) fn compare(
    sides: &Sides,
    paths: [&PathBuf; 2],
    before: Option<&Blob>,
    after: Option<&Blob>,
) -> Result<Option<Vec<Effect>>> {
    let is_plain = |blob: &&Blob| !blob.is_link() && blob.content.len() <= MAX_FILE_SIZE;
    let (Some(before), Some(after)) = (before.filter(is_plain), after.filter(is_plain)) else {
        return Ok(None);
    };
    let Some(old) = manifest::without_signature(&before.content) else {
        return Ok(None);
    };
    let mut files = NewContents::new();
    for name in manifest::files_with_other_lines(&old, &after.content) {
        let file = Path::new(OsStr::from_bytes(&name));
        if !file
            .components()
            .all(|part| matches!(part, Component::Normal(_)))
        {
            return Ok(None);
        }
        let old_content = content(&**sides.old, &paths[0].with_file_name(file))?;
        let new_content = content(&**sides.new_store()?, &paths[1].with_file_name(file))?;
        if old_content == new_content {
            return Ok(None);
        }
        files.insert(name, new_content);
    }
    if manifest::updated(&old, &files).ok().as_deref() != Some(&after.content) {
        return Ok(None);
    }
    let signature = manifest::is_signed(&before.content)
        .then(|| RowKind::Other.went("the signature of the Manifest"));
    Ok(Some(signature.into_iter().collect()))
}

/// The effect for a changed `metadata.xml` whose line in the Manifest was right, and is now wrong.
pub(super) fn outdated_line(
    sides: &Sides,
    path: &Path,
    before: &Blob,
    after: &Blob,
) -> Result<Option<Effect>> {
    let manifest_path = path.with_file_name(MANIFEST);
    let Some(old) = content(&**sides.old, &manifest_path)? else {
        return Ok(None);
    };
    if !is_right(&old, before) {
        return Ok(None);
    }
    let new = content(&**sides.new_store()?, &manifest_path)?;
    let is_outdated = new.is_some_and(|new| lists_metadata(&new) && !is_right(&new, after));
    Ok(is_outdated.then(|| RowKind::Other.came("a wrong line for metadata.xml in the Manifest")))
}

fn lists_metadata(manifest: &[u8]) -> bool {
    manifest::own_files(manifest).contains(METADATA_XML.as_bytes())
}

/// Whether the Manifest has a right line for this `metadata.xml`.
fn is_right(manifest: &[u8], metadata: &Blob) -> bool {
    let files = NewContents::from([(METADATA_XML.into(), Some(Arc::clone(&metadata.content)))]);
    lists_metadata(manifest)
        && manifest::without_signature(manifest)
            .is_some_and(|text| manifest::updated(&text, &files).as_ref() == Ok(&text))
}

/// The content that Portage checksums for `path`, following links. A file above `MAX_FILE_SIZE` counts as missing.
fn content(store: &dyn Store, path: &Path) -> Result<Option<Arc<[u8]>>> {
    match store.read(path, MAX_FILE_SIZE, Links::Follow)? {
        FileContent::Bytes(bytes) if bytes.len() <= MAX_FILE_SIZE => Ok(Some(bytes.into())),
        _ => Ok(None),
    }
}
