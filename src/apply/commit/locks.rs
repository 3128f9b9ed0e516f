//! Git's lock files. glepfix writes its own name, the reference that it moves and the new commit into the index lock.
//! After a killed run, the next run can thus prove which locks glepfix left, and removes only those locks.

use std::ffi::OsStr;
use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use git2::Oid;

use super::checkout::Checkout;
use super::staging::TempDir;

const SIGNATURE: &[u8] = b"glepfix";
/// An editor's `git status` holds the index lock for a moment, so glepfix retries for a few seconds.
const ATTEMPTS: usize = 60;
const PAUSE: Duration = Duration::from_millis(50);

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

pub(crate) fn index_copy_path(index_file: &Path) -> PathBuf {
    with_suffix(index_file, ".glepfix-tmp")
}

fn index_lock(checkout: &Checkout) -> PathBuf {
    with_suffix(&checkout.index_file, ".lock")
}

/// The locks that git takes to move a reference through HEAD, with files or with reftable.
fn reference_locks(checkout: &Checkout, reference: &[u8]) -> Result<Vec<PathBuf>> {
    let git = checkout.git();
    let head = git.path_of("HEAD")?;
    let common_dir = git.path_of("config")?;
    Ok(vec![
        with_suffix(&git.path_of(OsStr::from_bytes(reference))?, ".lock"),
        with_suffix(&head, ".lock"),
        head.with_file_name("reftable/tables.list.lock"),
        common_dir.with_file_name("reftable/tables.list.lock"),
    ])
}

fn moving_reference(checkout: &Checkout) -> &[u8] {
    checkout.branch.as_deref().unwrap_or(b"HEAD")
}

fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => {
            Err(error).with_context(|| format!("cannot remove {}", path.display()))
        }
        _ => Ok(()),
    }
}

/// Removes the locks and temporary files of a killed run. The caller holds the checkout's `flock`, so
/// no other run is active.
pub(crate) fn clear_own(checkout: &Checkout) -> Result<()> {
    let lock = index_lock(checkout);
    let record = fs::read(&lock).unwrap_or_default();
    let lines: Vec<&[u8]> = record.split(|&byte| byte == b'\n').collect();
    if let [SIGNATURE, reference, new, b""] = lines[..] {
        clear_reference_locks(checkout, reference, new)?;
        remove(&lock)?;
    }
    let copy = index_copy_path(&checkout.index_file);
    remove(&with_suffix(&copy, ".lock"))?;
    remove(&copy)?;
    TempDir::remove_leftover(checkout)
}

fn clear_reference_locks(checkout: &Checkout, reference: &[u8], new: &[u8]) -> Result<()> {
    if !git2::Reference::is_valid_name(&String::from_utf8_lossy(reference).replace('\0', " ")) {
        return Ok(());
    }
    for lock in reference_locks(checkout, reference)? {
        if fs::read(&lock)
            .is_ok_and(|content| content.is_empty() || content.trim_ascii_end() == new)
        {
            remove(&lock)?;
        }
    }
    Ok(())
}

fn held_by_another(lock: &Path) -> anyhow::Error {
    anyhow!(
        "{} exists, so another git process seems to be running; wait for that process, or remove \
         the file if git is not running",
        lock.display()
    )
}

/// Fails if one of git's locks stays taken. This is checked early, before anything is written.
pub(crate) fn require_free(checkout: &Checkout) -> Result<()> {
    let mut locks = reference_locks(checkout, moving_reference(checkout))?;
    locks.insert(0, index_lock(checkout));
    for lock in locks {
        let mut attempts = 0;
        while lock.exists() {
            attempts += 1;
            if attempts == ATTEMPTS {
                return Err(held_by_another(&lock));
            }
            std::thread::sleep(PAUSE);
        }
    }
    Ok(())
}

/// Held from before the index is written until the branch has moved.
pub(crate) struct IndexLock(PathBuf);

impl IndexLock {
    pub(crate) fn acquire(checkout: &Checkout, new: Oid) -> Result<Self> {
        let lock = index_lock(checkout);
        let record = [
            SIGNATURE,
            moving_reference(checkout),
            new.to_string().as_bytes(),
            b"",
        ]
        .join(&b'\n');
        for _ in 0..ATTEMPTS {
            match create_with(&lock, &record, &index_copy_path(&checkout.index_file)) {
                Ok(()) => return Ok(Self(lock)),
                Err(error) if error.kind() == ErrorKind::AlreadyExists => std::thread::sleep(PAUSE),
                Err(error) => {
                    return Err(error).with_context(|| format!("cannot create {}", lock.display()));
                }
            }
        }
        Err(held_by_another(&lock))
    }
}

impl Drop for IndexLock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

/// Creates `path` and its content atomically, by writing `draft` and making a hard link to it.
fn create_with(path: &Path, content: &[u8], draft: &Path) -> io::Result<()> {
    let linked = fs::write(draft, content).and_then(|()| fs::hard_link(draft, path));
    let _ = fs::remove_file(draft);
    match linked {
        // Not every file system has hard links.
        Err(error) if error.kind() != ErrorKind::AlreadyExists => {
            let mut file = OpenOptions::new().write(true).create_new(true).open(path)?;
            file.write_all(content)
                .inspect_err(|_| drop(fs::remove_file(path)))
        }
        result => result,
    }
}
