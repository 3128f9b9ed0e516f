//! `--commit`. Every step that can refuse or fail comes first. Then the files are written, then the index, and last the
//! branch is moved, in one step. So a killed run has made no commit, and the next run completes the job.

mod batches;
mod build;
mod checkout;
mod checkouts;
mod identity;
mod index;
mod locks;
mod message;
mod pack;
mod sign;
mod signals;
mod staging;
mod trees;

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use anyhow::{Context, Result, bail};
use build::Commits;
use checkout::Checkout;
pub(crate) use checkouts::Checkouts;
use git2::Oid;
use index::IndexUpdate;
use locks::IndexLock;
use signals::IgnoredSignals;
use staging::StagedPack;

use super::{Committed, write};
use crate::messages::printable;
use crate::parallel::Progress;
use crate::plan::{Plan, Series};

/// Commits that git cannot see yet.
struct Prepared<'a> {
    checkout: &'a Checkout,
    pack: StagedPack,
    index: IndexUpdate,
    count: usize,
    old: Oid,
    new: Oid,
}

/// `text` is the value of `-m`. If a file cannot be written, nothing is committed, and the error is in `plan.report`.
pub(crate) fn commit(
    plan: &mut Plan,
    checkouts: &Checkouts,
    text: Option<&str>,
    progress: Progress,
) -> Result<Vec<Committed>> {
    let mut prepared = Vec::new();
    for checkout in &checkouts.all {
        let all_series: Vec<&Series> = plan
            .series
            .iter()
            .filter(|series| checkouts.holds(checkout, &series.repo.tree.root))
            .collect();
        if !all_series.is_empty() {
            prepared.extend(prepare(checkout, &all_series, text, progress)?);
        }
    }
    let planned = plan.series.len();
    write::write_all(plan, progress);
    if plan.series.len() < planned {
        plan.report.notes.push(
            "nothing was committed, because a file could not be written; fix that problem, then \
             run the command again"
                .into(),
        );
        return Ok(Vec::new());
    }
    let _signals = IgnoredSignals::start().context("cannot set up the signal handlers")?;
    let mut committed = Vec::new();
    for prepared in prepared {
        let context =
            "the files were written but not committed (run the command again to commit them)";
        committed.push(publish(&prepared).context(context)?);
    }
    Ok(committed)
}

/// `None` if git's filters leave nothing to commit.
fn prepare<'a>(
    checkout: &'a Checkout,
    all_series: &[&Series],
    text: Option<&str>,
    progress: Progress,
) -> Result<Option<Prepared<'a>>> {
    let mut names = Vec::new();
    for series in all_series {
        names.extend(
            series
                .changes()
                .map(|change| checkout.name_of(series.repo, change.path())),
        );
    }
    checkout.head.filters.ask_ahead(&names)?;
    let index = IndexUpdate::plan(checkout, all_series)?;
    locks::require_free(checkout)?;
    let old = checkout
        .head
        .commit
        .context("the current branch has no commits yet; make the first commit with git")?;
    let temp_dir = staging::TempDir::create(checkout)?;
    let Commits { pack, count, last } =
        build::commits(checkout, all_series, old, text, &temp_dir, progress)?;
    if count == 0 {
        return Ok(None);
    }
    let pack = StagedPack::new(checkout, &pack.finish()?, temp_dir)?;
    Ok(Some(Prepared {
        checkout,
        pack,
        index,
        count,
        old,
        new: last,
    }))
}

fn publish(prepared: &Prepared) -> Result<Committed> {
    let Prepared {
        checkout,
        count,
        old,
        new,
        ..
    } = *prepared;
    let _index_lock = IndexLock::acquire(checkout, new)?;
    checkout.require_head_unmoved()?;
    prepared.pack.publish(checkout)?;
    let new_index = prepared.index.write_copy(checkout)?;

    let reflog_entry = format!("glepfix: {}", printable::count(count, "commit"));
    let update_ref = checkout.writer("update-ref");
    let mut transaction =
        checkout.start_writer(update_ref.args(["-m", &reflog_entry, "--stdin"]))?;
    // From `prepare` on, git holds the branch's lock. If git's input ends before `commit`, git aborts the transaction.
    transaction.ask(
        format!("start\nupdate HEAD {new} {old}\nprepare\n").as_bytes(),
        2,
        b'\n',
    )?;
    checkout.require_head_unmoved()?;
    new_index.replace_index()?;
    if transaction.ask(b"commit\n", 1, b'\n')? != [b"commit: ok"] {
        bail!("git did not update the branch");
    }
    let branch = checkout
        .branch
        .as_deref()
        .map(|name| name.strip_prefix(b"refs/heads/").unwrap_or(name));
    Ok(Committed {
        count,
        top: checkout.git().top.clone(),
        branch: branch.map(|name| OsStr::from_bytes(name).into()),
        parent: old.to_string(),
    })
}
