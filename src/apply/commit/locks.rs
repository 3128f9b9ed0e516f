//! Git's lock files, and our temporary files in its directory. Our index lock carries our name and the move that we
//! were making, so that after a kill the next run can prove which locks are ours, and clear only those.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use git2::{Oid, Repository};

const SIGNATURE: &str = "glepfix";
/// An editor's `git status` holds the index lock for a moment, so it is tried for a few seconds.
const ATTEMPTS: usize = 60;
const PAUSE: Duration = Duration::from_millis(50);

fn with_suffix(path: PathBuf, suffix: &str) -> PathBuf {
    let mut name = path.into_os_string();
    name.push(suffix);
    name.into()
}

pub fn index_path(repository: &Repository) -> Result<PathBuf> {
    Ok(std::path::absolute(
        std::env::var_os("GIT_INDEX_FILE")
            .map_or_else(|| repository.path().join("index"), PathBuf::from),
    )?)
}

pub fn index_copy_path(repository: &Repository) -> Result<PathBuf> {
    Ok(with_suffix(index_path(repository)?, ".glepfix-tmp"))
}

fn reference_lock(repository: &Repository, reference: &str) -> PathBuf {
    with_suffix(
        if reference == "HEAD" {
            repository.path()
        } else {
            repository.commondir()
        }
        .join(reference),
        ".lock",
    )
}

fn workshop_path(repository: &Repository) -> PathBuf {
    repository.path().join("glepfix-tmp")
}

/// A directory for one run's temporary files, which goes when it is dropped.
pub struct Workshop(pub PathBuf);

pub fn workshop(repository: &Repository) -> Result<Workshop> {
    let path = workshop_path(repository);
    fs::create_dir(&path).with_context(|| format!("cannot create {}", path.display()))?;
    Ok(Workshop(path))
}

impl Drop for Workshop {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

fn unless_missing(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| {
        if error.kind() == ErrorKind::NotFound {
            Ok(())
        } else {
            Err(error)
        }
    })
}

/// Clears what a killed run has left. The caller holds the `flock` on the git directory, so no run is alive.
pub fn clear_own(repository: &Repository) -> Result<()> {
    let index_lock = with_suffix(index_path(repository)?, ".lock");
    if let [SIGNATURE, reference, new] = fs::read_to_string(&index_lock)
        .unwrap_or_default()
        .lines()
        .collect::<Vec<_>>()[..]
    {
        let lock = reference_lock(repository, reference);
        if git2::Reference::is_valid_name(reference)
            && fs::read_to_string(&lock)
                .is_ok_and(|content| content.is_empty() || content.trim_end() == new)
        {
            fs::remove_file(lock)?;
        }
        fs::remove_file(index_lock)?;
    }
    let copy = index_copy_path(repository)?;
    unless_missing(fs::remove_file(with_suffix(copy.clone(), ".lock")))?;
    unless_missing(fs::remove_file(copy))?;
    Ok(unless_missing(fs::remove_dir_all(workshop_path(
        repository,
    )))?)
}

fn held_by_another(lock: &Path) -> anyhow::Error {
    anyhow::anyhow!(
        "{} exists, so another git process seems to be running; if none is, remove that file",
        lock.display()
    )
}

fn patiently(mut attempt: impl FnMut() -> io::Result<bool>) -> io::Result<bool> {
    for _ in 0..ATTEMPTS {
        if attempt()? {
            return Ok(true);
        }
        std::thread::sleep(PAUSE);
    }
    Ok(false)
}

/// Refuses early, while nothing is written yet.
pub fn require_free(repository: &Repository, reference: &str) -> Result<()> {
    for lock in [
        with_suffix(index_path(repository)?, ".lock"),
        reference_lock(repository, reference),
    ] {
        if !patiently(|| Ok(!lock.exists()))? {
            bail!(held_by_another(&lock));
        }
    }
    Ok(())
}

/// Held from before the index is written until the branch has moved.
pub struct IndexLock(PathBuf);

impl IndexLock {
    pub fn acquire(
        repository: &Repository,
        reference: &str,
        new: Oid,
        workshop: &Workshop,
    ) -> Result<Self> {
        let (lock, draft) = (
            with_suffix(index_path(repository)?, ".lock"),
            workshop.0.join("lock"),
        );
        let content = format!("{SIGNATURE}\n{reference}\n{new}\n");
        fs::write(&draft, &content)?;
        // A link makes the lock appear with its content. Not every file system has links.
        let create = || {
            OpenOptions::new()
                .write(true)
                .create_new(true)
                .open(&lock)?
                .write_all(content.as_bytes())
        };
        let is_taken = patiently(|| {
            match fs::hard_link(&draft, &lock).or_else(|error| {
                if error.kind() == ErrorKind::AlreadyExists {
                    Err(error)
                } else {
                    create()
                }
            }) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
                result => result.map(|()| true),
            }
        })?;
        if is_taken {
            Ok(Self(lock))
        } else {
            Err(held_by_another(&lock))
        }
    }
}

impl Drop for IndexLock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}
