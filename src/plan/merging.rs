//! Files are planned one by one, but some must be written together: those that share a thick
//! Manifest, and those of `profiles/updates`, between which a line may move.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::change::{Change, WorkTree};
use super::change_set::Series;
use super::manifest;
use super::repo_context::RepoContext;
use crate::engine::Diagnostic;
use crate::files::target::UPDATES;
use crate::git::blob::Blob;
use crate::store::{Disk, Store};
use crate::syntax::updates::FileOrder;

/// Merges the series that must be written together. The error is for a Manifest that cannot be kept right.
pub(super) fn merged(all: Vec<Series<'_>>) -> Result<Vec<Series<'_>>, Box<Diagnostic>> {
    let mut result = Vec::with_capacity(all.len());
    let mut groups = BTreeMap::<PathBuf, Vec<Series>>::new();
    for series in all {
        if series.changes.iter().any(Change::is_of_manifest) || series.path().starts_with(UPDATES) {
            let directory = series
                .repo
                .tree
                .root
                .join(series.path().parent().unwrap_or(Path::new("")));
            groups.entry(directory).or_default().push(series);
        } else {
            result.push(series);
        }
    }
    for mut group in groups.into_values() {
        // A line is written into the later file before it is taken out of the earlier one.
        let name = |series: &Series| {
            series
                .path()
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        group.sort_by(|one, other| FileOrder::of(&name(other)).cmp(&FileOrder::of(&name(one))));
        let Some(mut first) = group.pop() else {
            continue;
        };
        if !group.is_empty() {
            for mut other in group.into_iter().rev() {
                other.changes.append(&mut first.changes);
                other.sets.append(&mut first.sets);
                first = other;
            }
            share_manifest(&mut first)?;
        }
        result.push(first);
    }
    Ok(result)
}

/// Replaces the changes to the Manifest, of which each knows only its own file, with ones that add up.
fn share_manifest(series: &mut Series) -> Result<(), Box<Diagnostic>> {
    let repo = series.repo;
    let parts: Vec<Change> = series
        .changes
        .extract_if(.., |change| change.is_of_manifest())
        .collect();
    let Some(original) = parts.first().and_then(Change::before) else {
        return Ok(());
    };
    let Some(mut whole) = manifest_after(repo, original, &series.changes)? else {
        return Ok(());
    };
    if let Some(differing) = parts.iter().find(|part| part.work_tree != WorkTree::Same) {
        // A killed run may have written the Manifest for all of the files.
        let on_disk = Disk.blob(&repo.tree.root.join(whole.path())).ok().flatten();
        whole.work_tree = match on_disk {
            Some(blob) if Blob::have_same_content(Some(&blob), whole.after()) => {
                WorkTree::AlreadyFixed(blob)
            }
            _ => differing.work_tree.clone(),
        };
    }
    series.changes.insert(0, whole);

    series.sets.sort_by_key(|set| set.step);
    let mut so_far = original.clone();
    for set in &mut series.sets {
        set.changes.retain(|change| !change.is_of_manifest());
        if let Some(change) = manifest_after(repo, &so_far, &set.changes)? {
            so_far = change.after().cloned().unwrap_or(so_far);
            set.changes.insert(0, change);
        }
    }
    Ok(())
}

fn manifest_after(
    repo: &RepoContext,
    before: &Blob,
    files: &[Change],
) -> Result<Option<Change>, Box<Diagnostic>> {
    let mut whole: Option<Change> = None;
    for file in files.iter().filter_map(|change| change.new.as_ref()) {
        let present = whole.as_ref().and_then(Change::after).unwrap_or(before);
        let step = manifest::update(repo, &file.path, present.clone(), &file.blob.content)?;
        whole = Some(Change {
            old: whole.map_or(step.old, |earlier| earlier.old),
            ..step
        });
    }
    Ok(whole)
}
