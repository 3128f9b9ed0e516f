//! One git work tree, locked against other runs, with its HEAD.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};

use crate::apply::lock::DirectoryLock;
use crate::git::program::{Dialogue, GitCommand};
use crate::git::{Git, GitError};
use crate::plan::RepoContext;
use crate::store::HeadTree;

/// The files that git keeps while an operation is unfinished. Some operations keep a reference instead.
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
    /// The full name; `None` for a detached HEAD.
    pub branch: Option<Vec<u8>>,
    pub index_file: PathBuf,
    lock: Arc<DirectoryLock>,
}

pub(super) fn suggest_write(error: GitError) -> anyhow::Error {
    match error {
        GitError::NotInstalled | GitError::Outside(_) | GitError::Sha256(_) => {
            anyhow!("{error}; use --write instead of --commit")
        }
        other => other.into(),
    }
}

impl Checkout {
    pub(super) fn open(git: Git, others: &[Self], on_wait: &dyn Fn(&Path)) -> Result<Self> {
        // Several ebuild repositories and work trees can share one git repository, so their own
        // locks are not enough.
        let objects = git.path_of("objects")?;
        let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.into());
        let lock = if let Some(other) = others
            .iter()
            .find(|other| real(&other.head.objects) == real(&objects))
        {
            Arc::clone(&other.lock)
        } else {
            let lock = DirectoryLock::acquire(&objects, || on_wait(&git.top));
            Arc::new(lock.with_context(|| format!("cannot lock {}", objects.display()))?)
        };
        require_recent_git(&git)?;
        require_nothing_unfinished(&git)?;
        let head = HeadTree::open(git).map_err(suggest_write)?;
        Ok(Self {
            branch: branch_of(&head.git)?,
            index_file: head.git.path_of("index")?,
            head: Arc::new(head),
            lock,
        })
    }

    pub(crate) fn git(&self) -> &Git {
        &self.head.git
    }

    /// Git's name for a file of a repository in this work tree.
    pub(crate) fn name_of(&self, repo: &RepoContext, path: &Path) -> PathBuf {
        self.git().name_of(&repo.tree.root).join(path)
    }

    pub(crate) fn require_head_unmoved(&self) -> Result<()> {
        if branch_of(self.git())? != self.branch || self.git().resolve("HEAD")? != self.head.commit
        {
            bail!("HEAD changed while glepfix was running");
        }
        Ok(())
    }

    /// A git command that writes. If glepfix is killed, the command keeps running, and so can clean up after itself.
    pub(crate) fn writer(&self, name: &'static str) -> GitCommand {
        // A file system monitor would keep running, and hold the inherited `flock` for ever.
        self.git()
            .command_with(&["core.fsmonitor="], name)
            .in_own_process_group()
    }

    pub(crate) fn run_writer(&self, writer: GitCommand, input: &[u8]) -> Result<Vec<u8>> {
        let _shared = self.lock.share_with_children()?;
        Ok(writer.run_with_input(input)?)
    }

    pub(crate) fn start_writer(&self, writer: GitCommand) -> Result<Dialogue> {
        let _shared = self.lock.share_with_children()?;
        Ok(writer.start()?)
    }
}

/// Git before 2.33.1 buffers the answers of `update-ref --stdin`, so glepfix would wait for ever.
fn require_recent_git(git: &Git) -> Result<()> {
    const OLDEST: [u32; 3] = [2, 33, 1];
    let line = String::from_utf8_lossy(&git.command("version").line()?).into_owned();
    let version = line.split(' ').nth(2).unwrap_or_default();
    let numbers: Vec<u32> = version
        .split('.')
        .map_while(|number| number.parse().ok())
        .collect();
    if numbers[..] < OLDEST[..] {
        bail!(
            "--commit needs git 2.33.1 or later, but you have {line}; update git, or use --write"
        );
    }
    Ok(())
}

fn branch_of(git: &Git) -> Result<Option<Vec<u8>>, GitError> {
    git.command("symbolic-ref")
        .args(["--quiet", "HEAD"])
        .optional_line()
}

/// `git commit` sets `GIT_INDEX_FILE` for its hooks: to the usual index, or to a `.lock` file with `git commit -a`.
fn is_inside_commit_hook(git: &Git, own_directory: &Path) -> bool {
    let Some(index) = std::env::var_os("GIT_INDEX_FILE").map(|name| git.top.join(name)) else {
        return false;
    };
    let usual = own_directory.join("index");
    index.extension().is_some_and(|ending| ending == "lock")
        || index
            .canonicalize()
            .is_ok_and(|real| usual.canonicalize().is_ok_and(|usual| real == usual))
}

fn require_nothing_unfinished(git: &Git) -> Result<()> {
    let refuse = |operation| {
        anyhow!(
            "{operation} is in progress in {}; finish or abort it first",
            git.top.display()
        )
    };
    let own_directory = git.own_directory()?;
    if is_inside_commit_hook(git, &own_directory) {
        bail!(
            "--commit cannot run in a hook while git is making a commit; use `glepfix --staged --write` in the hook"
        );
    }
    for (file, operation) in UNFINISHED_FILES {
        if own_directory.join(file).exists() {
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
