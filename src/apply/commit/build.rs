//! Builds the commits and all their objects, in memory.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use git2::Oid;

use super::batches::{self, BatchMember};
use super::checkout::Checkout;
use super::identity::Authoring;
use super::message;
use super::message::ManifestCounts;
use super::pack::Pack;
use super::sign::Signer;
use super::staging::TempDir;
use super::trees::GitTree;
use crate::git::blob::Blob;
use crate::parallel::Progress;
use crate::plan::{Change, Replay, RepoContext, Series, SetPart};

pub(crate) struct Commits {
    pub pack: Pack,
    pub count: usize,
    pub last: Oid,
}

/// `text` is the value of `-m`.
pub(crate) fn commits(
    checkout: &Checkout,
    all_series: &[&Series],
    parent: Oid,
    text: Option<&str>,
    temp_dir: &TempDir,
    progress: Progress,
) -> Result<Commits> {
    // A checkout may contain several ebuild repositories. The settings come from the first repository
    // that requires signed commits, or else from the first of all.
    let signing = all_series
        .iter()
        .find(|series| series.repo.facts.signs_commits());
    let repo = signing
        .or(all_series.first())
        .context("there is nothing to commit")?
        .repo;
    let authoring = Authoring::of(checkout.git())?;
    let signer = Signer::configured(checkout.git(), repo, &authoring, temp_dir)?;
    let signoff = repo.settings.signoff.then(|| authoring.committer_contact());

    let tree = checkout.head.snapshot.root().context("HEAD has no tree")?;
    let mut root = GitTree::read(&checkout.head.reader, tree.to_oid()?)?;
    let mut commits = Commits {
        pack: Pack::default(),
        count: 0,
        last: parent,
    };
    let batches = batches::of(all_series, repo.settings.commit_by);
    let mut replays: Vec<Replay> = all_series.iter().map(|series| Replay::of(series)).collect();
    let bar = progress.start("Preparing commits", batches.len());
    for batch in &batches {
        bar.advance();
        let mut has_changed = false;
        let mut manifests = ManifestCounts::default();
        for (index, parts) in parts_by_series(batch) {
            let repo = all_series[index].repo;
            for change in &replays[index].advance(&parts)? {
                has_changed |= apply(checkout, repo, change, &mut root, &mut commits.pack)?;
                manifests.updated += usize::from(change.is_of_manifest());
                manifests.unsigned += usize::from(change.removes_signature());
            }
        }
        // Git's filters can undo a fix, such as a fix of the line ends.
        if !has_changed {
            continue;
        }
        let tree = root.store(&mut commits.pack)?;
        let parts: Vec<SetPart> = batch.iter().map(|member| member.part).collect();
        let message = message::compose(&parts, manifests, text, signoff.as_deref());
        let mut commit = authoring.commit(tree, commits.last, &message);
        if let Some(signer) = &signer {
            signer.sign(&mut commit)?;
        }
        commits.last = commits.pack.add_commit(commit)?;
        commits.count += 1;
    }
    Ok(commits)
}

/// The parts of one commit, by the index of their series.
fn parts_by_series<'a>(batch: &[BatchMember<'a>]) -> BTreeMap<usize, Vec<SetPart<'a>>> {
    let mut parts = BTreeMap::<usize, Vec<SetPart>>::new();
    for member in batch {
        parts.entry(member.series).or_default().push(member.part);
    }
    parts
}

/// Applies `change` to `root`, and returns whether the tree has changed.
fn apply(
    checkout: &Checkout,
    repo: &RepoContext,
    change: &Change,
    root: &mut GitTree,
    pack: &mut Pack,
) -> Result<bool> {
    let objects = &checkout.head.reader;
    let name = checkout.name_of(repo, change.path());
    let Some(after) = change.after() else {
        return Ok(root.remove(objects, &name)?.is_some());
    };
    let mut old_id = None;
    if let Some(old_path) = change.renamed_from() {
        old_id = root.remove(objects, &checkout.name_of(repo, old_path))?;
    }
    let id = match old_id {
        Some(id) if change.keeps_content() => id,
        _ => add_blob(checkout, pack, &name, after)?,
    };
    Ok(root.set(objects, &name, id, after.mode)? || old_id.is_some())
}

fn add_blob(checkout: &Checkout, pack: &mut Pack, name: &Path, blob: &Blob) -> Result<Oid> {
    let filters = &checkout.head.filters;
    if blob.is_link() || filters.is_stored_as_it_is(name, &blob.content)? {
        pack.add_file(name, &blob.content)
    } else {
        Ok(filters.store(name, &blob.content)?)
    }
}
