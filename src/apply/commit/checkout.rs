//! The git work trees of a run: planning from HEAD, and refusing to touch uncommitted edits.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, anyhow, bail};
use git2::{ObjectType, Oid, Repository, RepositoryState};

use super::index::Update;
use super::locks;
use super::pack::{Kind, object_id};
use crate::apply::lock::DirectoryLock;
use crate::plan::{Change, FilePlan, Plan, Site, Source};
use crate::printable;
use crate::repo::files::{self, Content, LARGEST_FILE, Links};
use crate::repo::git::Git;

pub struct Checkout {
    /// libgit2's handles cannot be shared between threads.
    git: Mutex<Git>,
    pub top: PathBuf,
    /// What moves: the branch's full name, or `HEAD` if it is detached.
    pub reference: String,
    pub head: Option<Oid>,
    /// HEAD's blobs for the files of this run, by real path.
    committed: HashMap<PathBuf, Oid>,
    /// The work tree's content, where it is not HEAD's but is no uncommitted edit either.
    replaceable: Mutex<HashMap<PathBuf, Vec<u8>>>,
    _lock: DirectoryLock,
}

pub struct Checkouts(Vec<Checkout>);

impl Checkouts {
    pub fn open(sites: &[Site], on_wait: impl Fn(&Path)) -> Result<Self> {
        let mut checkouts = Vec::<Checkout>::new();
        for site in sites {
            let git = Git::discover(&site.tree.root)
                .map_err(|error| anyhow!("{error}; use --write instead of --commit"))?;
            let top = git.top.clone();
            if checkouts.iter().all(|known| known.top != top) {
                checkouts.push(Checkout::open(git, &on_wait)?);
            }
            checkouts
                .iter_mut()
                .filter(|checkout| checkout.top == top)
                .try_for_each(|checkout| checkout.read_head(site))?;
        }
        Ok(Self(checkouts))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Checkout> {
        self.0.iter()
    }

    pub(super) fn of(&self, path: &Path) -> Option<&Checkout> {
        self.0
            .iter()
            .filter(|checkout| path.starts_with(&checkout.top))
            .max_by_key(|checkout| checkout.top.as_os_str().len())
    }

    /// The plan starts from HEAD's content, but the write must start from what is on disk.
    pub(super) fn expect_work_tree(&self, plan: &mut Plan) {
        for change in plan
            .files
            .iter_mut()
            .flat_map(|file| file.manifest.iter_mut().chain([&mut file.change]))
        {
            change.on_disk = self
                .of(&change.path)
                .and_then(|checkout| lock(&checkout.replaceable).remove(&change.path));
        }
    }
}

impl Source for Checkouts {
    fn base(&self, path: &Path, on_disk: Option<&[u8]>) -> io::Result<Option<Vec<u8>>> {
        let Some((checkout, &id)) = self
            .of(path)
            .and_then(|checkout| Some((checkout, checkout.committed.get(path)?)))
        else {
            return Ok(None);
        };
        if on_disk.is_some_and(|bytes| object_id(Kind::Blob, bytes) == id) {
            return Ok(None);
        }
        checkout
            .git()
            .repository
            .find_blob(id)
            .map(|blob| Some(blob.content().into()))
            .map_err(|error| io::Error::other(error.message()))
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn head_reference(repository: &Repository) -> Result<String> {
    let head = repository.find_reference("HEAD")?;
    Ok(head.resolve().as_ref().unwrap_or(&head).name()?.into())
}

impl Checkout {
    fn open(git: Git, on_wait: impl Fn(&Path)) -> Result<Self> {
        let repository = &git.repository;
        // Several ebuild repositories can share one git repository, so their own locks are not enough.
        let lock = DirectoryLock::acquire(repository.path(), || on_wait(&git.top))
            .context("cannot lock the git directory")?;
        locks::clear_own(repository)?;
        let unfinished = match repository.state() {
            RepositoryState::Clean => None,
            RepositoryState::Merge => Some("merge"),
            RepositoryState::Revert | RepositoryState::RevertSequence => Some("revert"),
            RepositoryState::CherryPick | RepositoryState::CherryPickSequence => {
                Some("cherry-pick")
            }
            RepositoryState::Bisect => Some("bisect"),
            _ => Some("rebase or `git am`"),
        };
        if let Some(operation) = unfinished {
            bail!(
                "a {operation} is under way in {}; finish or abort it first",
                git.top.display()
            );
        }
        let reference = head_reference(repository)?;
        let head = repository.refname_to_id(&reference).ok();
        Ok(Self {
            top: git.top.clone(),
            git: Mutex::new(git),
            reference,
            head,
            committed: HashMap::new(),
            replaceable: Mutex::default(),
            _lock: lock,
        })
    }

    pub(super) fn git(&self) -> MutexGuard<'_, Git> {
        lock(&self.git)
    }

    fn read_head(&mut self, site: &Site) -> Result<()> {
        let (Some(head), git) = (self.head, lock(&self.git)) else {
            return Ok(());
        };
        let mut directories = Directories {
            repository: &git.repository,
            trees: HashMap::from([(
                PathBuf::new(),
                Some(git.repository.find_commit(head)?.tree()?),
            )]),
        };
        for target in &site.tree.targets {
            for path in site.tree.written_paths(target) {
                if let Some((id, ObjectType::Blob)) = directories.entry(git.name_of(&path))? {
                    self.committed.insert(path, id);
                }
            }
        }
        Ok(())
    }

    /// Refuses unless each file and its index entry are HEAD's or the planned result already.
    pub(super) fn require_unedited(&self, git: &Git, files: &[&FilePlan]) -> Result<Vec<Update>> {
        let (index, mut updates, mut obstacles) = (git.repository.index()?, Vec::new(), Vec::new());
        for change in files.iter().flat_map(|file| file.changes()) {
            let name = git.name_of(&change.path);
            let Some(&old) = self.committed.get(&change.path) else {
                obstacles.push(format!("{} is untracked", printable::path(&change.shown)));
                continue;
            };
            let update = Update {
                name: name.into(),
                old,
                new: object_id(Kind::Blob, &change.after),
            };
            if !update.may_replace(&index) || !self.is_unedited_on_disk(git, change)? {
                obstacles.push(format!(
                    "{} has uncommitted edits",
                    printable::path(&change.shown)
                ));
            }
            updates.push(update);
        }
        match obstacles.len() {
            0 => Ok(updates),
            1..=3 => bail!(
                "{}; commit or stash that first, or use --write",
                obstacles.join(", ")
            ),
            count => bail!(
                "{}, and so on for {} more files; commit or stash that first, or use --write",
                obstacles[..3].join(", "),
                count - 3
            ),
        }
    }

    fn is_unedited_on_disk(&self, git: &Git, change: &Change) -> Result<bool> {
        let Content::Bytes(on_disk) = files::read(&change.path, LARGEST_FILE, Links::Refuse)?
        else {
            return Ok(false);
        };
        if on_disk == change.before {
            return Ok(true);
        }
        // With `autocrlf` or `ident`, a checkout differs from its blob without any edit.
        let is_unedited = on_disk == change.after
            || git
                .repository
                .blob_path(&change.path)
                .is_ok_and(|id| self.committed.get(&change.path) == Some(&id));
        lock(&self.replaceable).insert(change.path.clone(), on_disk);
        Ok(is_unedited)
    }
}

/// Looks paths up in a commit, reading each tree once.
struct Directories<'a> {
    repository: &'a Repository,
    trees: HashMap<PathBuf, Option<git2::Tree<'a>>>,
}

impl Directories<'_> {
    fn entry(&mut self, path: &Path) -> Result<Option<(Oid, ObjectType)>> {
        let (Some(directory), Some(name)) = (path.parent(), path.file_name().map(OsStr::as_bytes))
        else {
            return Ok(None);
        };
        if !self.trees.contains_key(directory) {
            let id = self
                .entry(directory)?
                .filter(|&(_, kind)| kind == ObjectType::Tree);
            self.trees.insert(
                directory.into(),
                id.map(|(id, _)| self.repository.find_tree(id))
                    .transpose()?,
            );
        }
        let entry = self
            .trees
            .get(directory)
            .and_then(Option::as_ref)
            .and_then(|tree| tree.get_name_bytes(name));
        Ok(entry
            .filter(|entry| entry.filemode() != i32::from(git2::FileMode::Link))
            .and_then(|entry| Some((entry.id(), entry.kind()?))))
    }
}
