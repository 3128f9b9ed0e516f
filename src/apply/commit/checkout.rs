//! The git work trees of a run, each locked and with its HEAD.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};
use git2::Oid;

use super::locks;
use crate::apply::lock::DirectoryLock;
use crate::repo::git::program::{Dialogue, GitCommand};
use crate::repo::git::{Git, GitError};
use crate::repo::store::{Head, HeadTree, Store};

/// What git keeps while an operation is unfinished: a file, or else a reference.
const UNFINISHED_FILES: [(&str, &str); 5] = [
    ("rebase-merge", "a rebase"),
    ("rebase-apply", "a rebase or `git am`"),
    ("MERGE_HEAD", "a merge"),
    ("sequencer", "a cherry-pick or revert"),
    ("BISECT_LOG", "a bisect"),
];
const UNFINISHED_REFERENCES: [(&str, &str); 2] = [
    ("CHERRY_PICK_HEAD", "a cherry-pick"),
    ("REVERT_HEAD", "a revert"),
];

pub(crate) struct Checkout {
    pub head: Arc<HeadTree>,
    /// `None` before the first commit.
    pub commit: Option<Oid>,
    /// The full name; `None` for a detached HEAD.
    pub branch: Option<Vec<u8>>,
    pub index_file: PathBuf,
    lock: Arc<DirectoryLock>,
}

pub(crate) struct Checkouts {
    pub(super) all: Vec<Checkout>,
    store: Arc<Head>,
}

impl Checkouts {
    /// Opens the checkouts that hold these directories. `on_wait` is called if another run has one.
    pub(crate) fn open(roots: &[&Path], on_wait: &dyn Fn(&Path)) -> Result<Self> {
        let mut all = Vec::<Checkout>::new();
        for root in roots {
            let git = Git::discover(root).map_err(suggest_write)?;
            if all.iter().all(|known| known.git().top != git.top) {
                all.push(Checkout::open(git, &all, on_wait)?);
            }
        }
        let trees = all
            .iter()
            .map(|checkout| Arc::clone(&checkout.head))
            .collect();
        Ok(Self {
            all,
            store: Arc::new(Head { trees }),
        })
    }

    /// What a commit plans from.
    pub(crate) fn store(&self) -> Arc<dyn Store> {
        self.store.clone()
    }

    pub(super) fn holds(&self, checkout: &Checkout, path: &Path) -> bool {
        self.store
            .tree_of(path)
            .is_some_and(|tree| tree.git.top == checkout.git().top)
    }
}

fn suggest_write(error: GitError) -> anyhow::Error {
    match error {
        GitError::NotInstalled | GitError::Outside(_) | GitError::Sha256(_) => {
            anyhow!("{error}; use --write instead of --commit")
        }
        other => other.into(),
    }
}

impl Checkout {
    fn open(git: Git, others: &[Self], on_wait: &dyn Fn(&Path)) -> Result<Self> {
        // Several ebuild repositories and work trees can share one git repository, so their own
        // locks are not enough.
        let objects = git.path_of("objects")?;
        let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.into());
        let lock = if let Some(other) = others
            .iter()
            .find(|other| real(&other.head.objects.directory) == real(&objects))
        {
            Arc::clone(&other.lock)
        } else {
            let lock = DirectoryLock::acquire(&objects, || on_wait(&git.top));
            Arc::new(lock.with_context(|| format!("cannot lock {}", objects.display()))?)
        };
        require_nothing_unfinished(&git)?;
        let head = HeadTree::open(git).map_err(suggest_write)?;
        let checkout = Self {
            commit: head.commit,
            branch: branch_of(&head.git)?,
            index_file: head.git.path_of("index")?,
            head: Arc::new(head),
            lock,
        };
        locks::clear_own(&checkout)?;
        Ok(checkout)
    }

    pub(crate) fn git(&self) -> &Git {
        &self.head.git
    }

    pub(crate) fn require_head_unmoved(&self) -> Result<()> {
        if branch_of(self.git())? != self.branch || self.git().resolve("HEAD")? != self.commit {
            bail!("HEAD has moved since glepfix started");
        }
        Ok(())
    }

    /// A git command that writes. It outlives us if we are killed, and so cleans up after itself.
    pub(crate) fn writer(&self, name: &'static str) -> GitCommand {
        // A file system monitor would stay alive, and hold our lock for ever.
        self.git()
            .command_with(&["core.fsmonitor="], name)
            .in_own_process_group()
    }

    pub(crate) fn run_writer(&self, writer: GitCommand, input: &[u8]) -> Result<Vec<u8>> {
        let _shared = self.lock.share_with_children()?;
        Ok(writer.run_with_input(input)?)
    }

    pub(crate) fn start_writer(&self, name: &'static str, arguments: &[&str]) -> Result<Dialogue> {
        let _shared = self.lock.share_with_children()?;
        Ok(self.writer(name).args(arguments.iter().copied()).start()?)
    }
}

fn branch_of(git: &Git) -> Result<Option<Vec<u8>>, GitError> {
    git.command("symbolic-ref")
        .args(["--quiet", "HEAD"])
        .optional_line()
}

fn require_nothing_unfinished(git: &Git) -> Result<()> {
    let refuse = |operation| {
        anyhow!(
            "{operation} is under way in {}; finish or abort it first",
            git.top.display()
        )
    };
    for (file, operation) in UNFINISHED_FILES {
        if git.path_of(file)?.exists() {
            return Err(refuse(operation));
        }
    }
    for (reference, operation) in UNFINISHED_REFERENCES {
        if git.resolve_to_hex(reference)?.is_some() {
            return Err(refuse(operation));
        }
    }
    Ok(())
}
