//! The files that git's index has, whether or not they are on the disk.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use foldhash::{HashMap, HashSet};

use super::objects::{EntryMode, blob_id};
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
    pub(crate) is_assumed_unchanged: bool,
    pub(crate) has_conflict: bool,
}

impl TrackedFile {
    /// `fields` are `LETTER MODE ID STAGE`.
    fn parse(fields: &[u8], name: &[u8]) -> Option<Self> {
        let mut words = fields.split(|&byte| byte == b' ');
        let letter = words.next()?.first()?;
        let tracking = if letter.eq_ignore_ascii_case(&b'S') {
            Tracking::Skipped
        } else {
            Tracking::CheckedOut
        };
        Some(Self {
            name: name.into(),
            mode: EntryMode::parse(words.next()?),
            id: ObjectId::from_hex(words.next()?)?,
            tracking,
            is_assumed_unchanged: letter.is_ascii_lowercase(),
            has_conflict: words.next()? != b"0",
        })
    }
}

/// The entries whose name `is_wanted`, sorted by name.
pub(crate) fn index_entries(
    git: &Git,
    is_wanted: impl Fn(&Path) -> bool,
) -> Result<Vec<TrackedFile>, GitError> {
    let records = git
        .command("ls-files")
        .args(["-v", "--stage", "-z"])
        .run()?;
    let mut entries = Vec::new();
    for record in records.split_str(b"\0") {
        if let Some((fields, name)) = record.split_once_str(b"\t")
            && is_wanted(Path::new(OsStr::from_bytes(name)))
        {
            let entry = TrackedFile::parse(fields, name);
            entries.push(entry.ok_or_else(|| git.unknown_record("ls-files", fields))?);
        }
    }
    Ok(entries)
}

/// The entries that `git commit` would record, sorted by name.
pub(crate) fn entries_to_commit(git: &Git) -> Result<Vec<TrackedFile>, GitError> {
    let mut entries = index_entries(git, |_| true)?;
    if let Some(entry) = entries.iter().find(|entry| entry.has_conflict) {
        return Err(GitError::Unmerged(
            git.top.join(path_from(entry.name.clone())),
        ));
    }
    // `git add --intent-to-add` makes an empty entry, which is not committed.
    let empty = blob_id(b"");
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

/// Those of the real `paths` that the work tree around `root` tracks. Empty outside a git work tree.
pub(crate) fn tracked_among(
    root: &Path,
    paths: &HashSet<PathBuf>,
) -> Result<HashMap<PathBuf, Tracking>, GitError> {
    let result = match Git::discover(root) {
        Ok(git) => ask_git(&git, paths),
        Err(GitError::NotInstalled) => ask_libgit2(root, paths),
        Err(error) => Err(error),
    };
    match result {
        Err(GitError::Outside(_)) => Ok(HashMap::default()),
        result => result,
    }
}

fn ask_git(git: &Git, paths: &HashSet<PathBuf>) -> Result<HashMap<PathBuf, Tracking>, GitError> {
    let names: HashSet<&Path> = paths.iter().map(|path| git.name_of(path)).collect();
    let entries = index_entries(git, |name| names.contains(name))?.into_iter();
    Ok(entries
        .map(|entry| (git.top.join(path_from(entry.name)), entry.tracking))
        .collect())
}

fn ask_libgit2(
    root: &Path,
    paths: &HashSet<PathBuf>,
) -> Result<HashMap<PathBuf, Tracking>, GitError> {
    let Libgit2Repository { repository, top } = Libgit2Repository::open(root)?;
    let mut files = HashMap::default();
    for entry in repository.index()?.iter() {
        let flags = git2::IndexEntryExtendedFlag::from_bits_truncate(entry.flags_extended);
        let tracking = if flags.is_skip_worktree() {
            Tracking::Skipped
        } else {
            Tracking::CheckedOut
        };
        let path = top.join(path_from(entry.path));
        if paths.contains(&path) {
            files.insert(path, tracking);
        }
    }
    Ok(files)
}
