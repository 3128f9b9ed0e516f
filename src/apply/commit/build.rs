//! Builds the commits and all their objects, in memory.

use std::path::Path;

use anyhow::{Context, Result};
use git2::Oid;

use super::checkout::Checkout;
use super::identity::Authoring;
use super::pack::Pack;
use super::sign::Signer;
use super::staging::TempDir;
use super::trees::Tree;
use super::{batches, message};
use crate::plan::ChangeSet;
use crate::repo::git::objects::ObjectKind;
use crate::work::Progress;

pub(crate) struct Commits {
    pub pack: Pack,
    pub count: usize,
    pub last: Oid,
}

/// `text` is that of `-m`.
pub(crate) fn commits(
    checkout: &Checkout,
    sets: &[&ChangeSet],
    parent: Oid,
    text: Option<&str>,
    temp_dir: &TempDir,
    progress: Progress,
) -> Result<Commits> {
    // Of several repositories in one checkout the first decides, unless another wants signatures.
    let signing = sets.iter().find(|set| set.repo.facts.signs_commits());
    let repo = signing.or(sets.first()).context("nothing changes")?.repo;
    let authoring = Authoring::of(checkout.git())?;
    let signer = Signer::configured(checkout.git(), repo, &authoring, temp_dir)?;
    let signoff = repo.settings.signoff.then(|| authoring.committer_contact());

    let objects = &checkout.head.objects;
    let mut root = Tree::read(objects, checkout.head.root.context("HEAD has no tree")?)?;
    let mut commits = Commits {
        pack: Pack::default(),
        count: 0,
        last: parent,
    };
    let batches = batches::of(sets, repo.settings.commit_by);
    let bar = progress.start("Committing", batches.len());
    for batch in &batches {
        bar.advance();
        let mut has_changed = false;
        for part in batch {
            for (index, change) in part.set.changes.iter().enumerate() {
                let name = checkout.git().name_of(&change.path);
                let blob = add_blob(checkout, &mut commits.pack, name, part.content(index))?;
                has_changed |= root.set(objects, name, blob)?;
            }
        }
        // Git's filters can undo a fix, such as that of the line ends.
        if !has_changed {
            continue;
        }
        let tree = root.store(&mut commits.pack)?;
        let message = message::compose(batch, text, signoff.as_deref());
        let mut commit = authoring.commit(tree, commits.last, &message);
        if let Some(signer) = &signer {
            signer.sign(&mut commit)?;
        }
        commits.last = commits.pack.add(ObjectKind::Commit, &commit)?;
        commits.count += 1;
    }
    Ok(commits)
}

fn add_blob(checkout: &Checkout, pack: &mut Pack, name: &Path, content: &[u8]) -> Result<Oid> {
    let filters = &checkout.head.filters;
    if filters.is_stored_as_it_is(name, content)? {
        pack.add(ObjectKind::Blob, content)
    } else {
        Ok(filters.store(name, content)?)
    }
}
