//! Builds the commits and all their objects, in memory.

use std::path::Path;

use anyhow::{Context, Result};
use git2::Oid;

use super::batches::{self, SetInRepo};
use super::checkout::Checkout;
use super::identity::Authoring;
use super::message;
use super::pack::Pack;
use super::sign::Signer;
use super::staging::TempDir;
use super::trees::GitTree;
use crate::git::blob::Blob;
use crate::git::objects::ObjectKind;
use crate::plan::{Change, RepoContext, Series};
use crate::work::Progress;

pub(crate) struct Commits {
    pub pack: Pack,
    pub count: usize,
    pub last: Oid,
}

/// `text` is that of `-m`.
pub(crate) fn commits(
    checkout: &Checkout,
    all_series: &[&Series],
    parent: Oid,
    text: Option<&str>,
    temp_dir: &TempDir,
    progress: Progress,
) -> Result<Commits> {
    // If a checkout holds several repositories, the settings of the first one count, unless another
    // one wants signatures.
    let signing = all_series
        .iter()
        .find(|series| series.repo.facts.signs_commits());
    let repo = signing
        .or(all_series.first())
        .context("nothing changes")?
        .repo;
    let authoring = Authoring::of(checkout.git())?;
    let signer = Signer::configured(checkout.git(), repo, &authoring, temp_dir)?;
    let signoff = repo.settings.signoff.then(|| authoring.committer_contact());

    let objects = &checkout.head.objects;
    let mut root = GitTree::read(objects, checkout.head.root.context("HEAD has no tree")?)?;
    let mut commits = Commits {
        pack: Pack::default(),
        count: 0,
        last: parent,
    };
    let batches = batches::of(all_series, repo.settings.commit_by);
    let bar = progress.start("Committing", batches.len());
    for batch in &batches {
        bar.advance();
        let mut has_changed = false;
        for SetInRepo { repo, set } in batch {
            for change in &set.changes {
                has_changed |= apply(checkout, repo, change, &mut root, &mut commits.pack)?;
            }
        }
        // Git's filters can undo a fix, such as that of the line ends.
        if !has_changed {
            continue;
        }
        let tree = root.store(&mut commits.pack)?;
        let sets: Vec<_> = batch.iter().map(|member| member.set).collect();
        let message = message::compose(&sets, text, signoff.as_deref());
        let mut commit = authoring.commit(tree, commits.last, &message);
        if let Some(signer) = &signer {
            signer.sign(&mut commit)?;
        }
        commits.last = commits.pack.add(ObjectKind::Commit, &commit)?;
        commits.count += 1;
    }
    Ok(commits)
}

/// Makes one change in the tree, and tells whether that has altered the tree.
fn apply(
    checkout: &Checkout,
    repo: &RepoContext,
    change: &Change,
    root: &mut GitTree,
    pack: &mut Pack,
) -> Result<bool> {
    let objects = &checkout.head.objects;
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
        pack.add(ObjectKind::Blob, &blob.content)
    } else {
        Ok(filters.store(name, &blob.content)?)
    }
}
