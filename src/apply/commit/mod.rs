//! `--commit`. Everything that can refuse or fail comes first; then the files are written, then the index, and last
//! the branch moves, once. A run that is killed has thus made no commit, and the next one completes the job.

mod batches;
mod checkout;
mod identity;
mod index;
mod locks;
mod message;
mod pack;
mod sign;
mod trees;

use anyhow::{Context, Result, bail};
use checkout::Checkout;
pub use checkout::Checkouts;
use git2::Oid;
use identity::Identity;
use index::Update;
use locks::IndexLock;
use pack::{Kind, Pack, StagedPack};
use sign::Signer;
use trees::Tree;

use super::write;
use crate::plan::{FilePlan, Plan};
use crate::progress::Progress;

/// What happened in one git repository.
pub struct Committed {
    pub count: usize,
    pub old: Oid,
    /// The branch's short name, or `HEAD`.
    pub branch: String,
}

/// Commits that git cannot see yet.
struct Prepared {
    pack: StagedPack,
    updates: Vec<Update>,
    committer: Identity,
    count: usize,
    old: Oid,
    new: Oid,
}

/// Nothing is committed if a file cannot be written; the plan then has its error.
pub fn commit(
    plan: &mut Plan,
    checkouts: &Checkouts,
    text: Option<&str>,
    progress: Progress,
) -> Result<Vec<Committed>> {
    let mut prepared = Vec::new();
    for checkout in checkouts.iter() {
        let files: Vec<&FilePlan> = plan
            .files
            .iter()
            .filter(|file| {
                checkouts
                    .of(&file.change.path)
                    .is_some_and(|own| own.top == checkout.top)
            })
            .collect();
        if !files.is_empty() {
            prepared.push((checkout, prepare(checkout, &files, text, progress)?));
        }
    }
    let planned = plan.files.len();
    checkouts.expect_work_tree(plan);
    write::write_all(plan, progress);
    if plan.files.len() < planned {
        return Ok(Vec::new());
    }
    let publish = |(checkout, prepared)| {
        publish(checkout, prepared)
            .context("the files are written but not committed; running again completes the job")
    };
    prepared.into_iter().map(publish).collect()
}

fn prepare(
    checkout: &Checkout,
    files: &[&FilePlan],
    text: Option<&str>,
    progress: Progress,
) -> Result<Prepared> {
    let git = checkout.git();
    let updates = checkout.require_unedited(&git, files)?;
    locks::require_free(&git.repository, &checkout.reference)?;
    let old = checkout.head.context("HEAD has no commit yet")?;
    // Of several repositories in one checkout the first decides, unless another wants signatures.
    let site = files
        .iter()
        .map(|file| file.site)
        .min_by_key(|site| !site.facts.signs_commits())
        .context("nothing changes")?;
    let (author, committer) = (Identity::author(&git)?, Identity::committer(&git)?);
    let workshop = locks::workshop(&git.repository)?;
    let signer = Signer::configured(&git, site, &committer, &workshop)?;
    let signoff = site.settings.signoff.then(|| committer.contact());

    let (database, batches) = (
        git.repository.odb()?,
        batches::of(files, site.settings.commit_by),
    );
    let (mut pack, mut root, mut parent) = (
        Pack::default(),
        Tree::read(&database, git.repository.find_commit(old)?.tree_id())?,
        old,
    );
    let bar = progress.start("Committing", batches.len());
    for batch in &batches {
        for (path, content) in batch.iter().flat_map(batches::Part::contents) {
            root.set(
                &database,
                git.name_of(path),
                pack.add(Kind::Blob, &content)?,
            )?;
        }
        let headers = format!(
            "tree {}\nparent {parent}\nauthor {author}\ncommitter {committer}\n",
            root.store(&mut pack)?
        );
        let message = message::compose(batch, text, signoff.as_deref());
        let signature = signer
            .as_ref()
            .map(|signer| signer.header(&format!("{headers}\n{message}")))
            .transpose()?;
        parent = pack.add(
            Kind::Commit,
            format!("{headers}{}\n{message}", signature.unwrap_or_default()).as_bytes(),
        )?;
        bar.advance();
    }
    Ok(Prepared {
        pack: pack.stage(workshop)?,
        updates,
        committer,
        count: batches.len(),
        old,
        new: parent,
    })
}

fn publish(checkout: &Checkout, prepared: Prepared) -> Result<Committed> {
    let Prepared {
        pack,
        updates,
        committer,
        count,
        old,
        new,
    } = prepared;
    let (git, reference) = (checkout.git(), checkout.reference.as_str());
    let repository = &git.repository;
    let _index_lock = IndexLock::acquire(repository, reference, new, pack.workshop())?;
    let mut transaction = repository.transaction()?;
    transaction.lock_ref(reference)?;
    if checkout::head_reference(repository)? != reference
        || repository.refname_to_id(reference)? != old
    {
        bail!("HEAD has moved since glepfix started");
    }
    pack.publish(repository)?;
    index::update(&git, &updates)?;
    let entry = format!("glepfix: {}", crate::printable::count(count, "commit"));
    transaction.set_target(reference, new, Some(&committer.signature()?), &entry)?;
    transaction.commit()?;
    Ok(Committed {
        count,
        old,
        branch: reference.trim_start_matches("refs/heads/").into(),
    })
}
