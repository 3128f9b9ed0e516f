//! The files that git's index has, whether or not they are on the disk.

use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use foldhash::{HashMap, HashSet};

use super::objects::{EntryMode, ObjectKind, object_id};
use super::{Git, GitError, Libgit2Repository, ObjectId, path_from};

/// Whether git expects a tracked file on the disk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tracking {
    CheckedOut,
    /// A sparse checkout leaves the file out.
    Skipped,
}

/// A file or a submodule of the index.
pub(crate) struct TrackedFile {
    /// The path from the top of the work tree.
    pub(crate) name: Vec<u8>,
    pub(crate) mode: EntryMode,
    pub(crate) id: ObjectId,
    pub(crate) tracking: Tracking,
    pub(super) has_conflict: bool,
}

impl TrackedFile {
    /// A record is `LETTER MODE ID STAGE`, a tab and a name.
    fn parse(record: &[u8]) -> Option<Self> {
        let tab = memchr::memchr(b'\t', record)?;
        let mut words = record[..tab].split(|&byte| byte == b' ');
        let tracking = if words.next()? == b"S" {
            Tracking::Skipped
        } else {
            Tracking::CheckedOut
        };
        Some(Self {
            name: record[tab + 1..].into(),
            mode: EntryMode::parse(words.next()?),
            id: ObjectId::from_hex(words.next()?)?,
            tracking,
            has_conflict: words.next()? != b"0",
        })
    }
}

/// The entries are sorted by name.
fn entries(git: &Git) -> Result<Vec<TrackedFile>, GitError> {
    let records = git
        .command("ls-files")
        .args(["-t", "--stage", "-z"])
        .run()?;
    Ok(records
        .split_str(b"\0")
        .filter_map(TrackedFile::parse)
        .collect())
}

/// The entries that `git commit` would record, sorted by name.
pub(crate) fn entries_to_commit(git: &Git) -> Result<Vec<TrackedFile>, GitError> {
    let mut entries = entries(git)?;
    if let Some(entry) = entries.iter().find(|entry| entry.has_conflict) {
        return Err(GitError::Unmerged(
            git.top.join(path_from(entry.name.clone())),
        ));
    }
    // `git add --intent-to-add` makes an empty entry, which is not committed.
    let empty = ObjectId::from(object_id(ObjectKind::Blob, b""));
    if entries.iter().any(|entry| entry.id == empty) {
        let added = |option| {
            let options = [
                "--cached",
                "--name-only",
                "--no-renames",
                "--no-relative",
                "--diff-filter=A",
                "-z",
                option,
            ];
            git.command("diff").args(options).run()
        };
        let (all, real) = rayon::join(
            || added("--ita-visible-in-index"),
            || added("--ita-invisible-in-index"),
        );
        let (all, real) = (all?, real?);
        let real: HashSet<&[u8]> = real.split_str(b"\0").collect();
        let intended: HashSet<&[u8]> = all
            .split_str(b"\0")
            .filter(|name| !real.contains(name))
            .collect();
        entries.retain(|entry| entry.id != empty || !intended.contains(&entry.name[..]));
    }
    Ok(entries)
}

/// The tracked files of the work tree that contains `root`, by their real paths. Empty outside a git work tree.
pub(crate) fn tracked_files(root: &Path) -> Result<HashMap<PathBuf, Tracking>, GitError> {
    let result = match Git::discover(root) {
        Ok(git) => ask_git(&git),
        Err(GitError::NotInstalled) => ask_libgit2(root),
        Err(error) => Err(error),
    };
    match result {
        Err(GitError::Outside(_)) => Ok(HashMap::default()),
        result => result,
    }
}

fn ask_git(git: &Git) -> Result<HashMap<PathBuf, Tracking>, GitError> {
    let entries = entries(git)?.into_iter();
    Ok(entries
        .map(|entry| (git.top.join(path_from(entry.name)), entry.tracking))
        .collect())
}

fn ask_libgit2(root: &Path) -> Result<HashMap<PathBuf, Tracking>, GitError> {
    let Libgit2Repository { repository, top } = Libgit2Repository::open(root)?;
    let mut files = HashMap::default();
    for entry in repository.index()?.iter() {
        let flags = git2::IndexEntryExtendedFlag::from_bits_truncate(entry.flags_extended);
        let tracking = if flags.is_skip_worktree() {
            Tracking::Skipped
        } else {
            Tracking::CheckedOut
        };
        files.insert(top.join(path_from(entry.path)), tracking);
    }
    Ok(files)
}
