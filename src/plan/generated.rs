//! Files that other tools generate from the files that glepfix changes, and that a change leaves out of date.

use std::io;
use std::path::Path;

use foldhash::HashSet;

use super::changes::change::Change;
use super::changes::manifests;
use super::changes::series::Series;
use super::repo_context::RepoContext;
use crate::files::kind::{FileKind, Place, ScriptKind, classify};
use crate::messages::printable::shell_word;
use crate::store::{FileContent, Links, MAX_FILE_SIZE};
use crate::syntax::manifest;

const USE_LOCAL_DESC: &str = "profiles/use.local.desc";

/// Notes on which files of `repo` must be regenerated, and with which command.
pub(super) fn notes(repo: &RepoContext, all_series: &[Series]) -> Vec<String> {
    let own_series = all_series
        .iter()
        .filter(|series| std::ptr::eq(series.repo, repo));
    let changes: Vec<&Change> = own_series.flat_map(Series::own_changes).collect();
    let mut notes = Vec::new();
    if !changes.is_empty()
        && repo.tree.is_whole_tree()
        && let Err(error) = add_notes(repo, &changes, &mut notes)
    {
        notes.push(format!(
            "cannot tell which files must be regenerated: {error}"
        ));
    }
    notes
}

fn add_notes(repo: &RepoContext, changes: &[&Change], notes: &mut Vec<String>) -> io::Result<()> {
    let root = shell_word(repo.tree.root.as_os_str());
    let name = repo.facts.own.as_ref().and_then(|own| own.name.as_deref());
    let egencache = format!(
        "egencache --repo {}",
        shell_word(name.unwrap_or("NAME").as_ref())
    );
    // This note comes first, because a Manifest covers `use.local.desc` too.
    if exists(repo, Path::new(USE_LOCAL_DESC))?
        && changes.iter().any(|change| has_local_flags(change))
    {
        notes.push(format!(
            "{USE_LOCAL_DESC} is generated from metadata.xml; after the change, run \
             `pmaint regen --use-local-desc {root}` or `{egencache} --update-use-local-desc`"
        ));
    }
    let is_cached = |change: &&Change| {
        matches!(
            classify(change.path()),
            Some(FileKind::Script(ScriptKind::Ebuild | ScriptKind::Eclass))
        )
    };
    // Git often ignores the cache, so it is looked for on the disk.
    if repo.tree.root.join("metadata/md5-cache").is_dir() && changes.iter().any(is_cached) {
        let note = format!(
            "metadata/md5-cache is generated from the ebuilds; after the \
            change, run `pmaint regen {root}` or `{egencache} --update`"
        );
        notes.push(note);
    }
    if is_under_manifest_tree(repo, changes)? {
        notes.push(format!(
            "Manifests in parent directories (GLEP 74) list the changed files; after the change, run \
             `gemato update --profile ebuild {root}`"
        ));
    }
    Ok(())
}

fn exists(repo: &RepoContext, path: &Path) -> io::Result<bool> {
    Ok(repo.store.mode(&repo.tree.root.join(path))?.is_some())
}

fn has_local_flags(change: &Change) -> bool {
    let mut sides = change.before().into_iter().chain(change.after());
    classify(change.path()) == Some(FileKind::Metadata(Place::Package))
        && sides.any(|blob| memchr::memmem::find(&blob.content, b"<flag").is_some())
}

fn is_under_manifest_tree(repo: &RepoContext, changes: &[&Change]) -> io::Result<bool> {
    let mut seen = HashSet::default();
    for change in changes {
        // glepfix updates the Manifest of the file's own package or category, so that Manifest needs no note.
        let path = change.path();
        let own = manifests::directory_of(path);
        for directory in path
            .ancestors()
            .skip(1)
            .filter(|&directory| Some(directory) != own)
        {
            if seen.insert(directory) && has_tree_manifest(repo, directory)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn has_tree_manifest(repo: &RepoContext, directory: &Path) -> io::Result<bool> {
    let plain = repo.tree.root.join(directory).join("Manifest");
    if let FileContent::Bytes(content) = repo.store.read(&plain, MAX_FILE_SIZE, Links::Follow)?
        && manifest::covers_subdirectories(&content)
    {
        return Ok(true);
    }
    Ok(exists(repo, &directory.join("Manifest.gz"))?
        || exists(repo, &directory.join("Manifest.files.gz"))?)
}
