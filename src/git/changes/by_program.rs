//! What the `git` program says of the changed files.

use std::path::PathBuf;

use super::changed_file::{ChangedFile, OldFile};
use crate::git::blob::FileMode;
use crate::git::{Git, GitError, path_from};

/// What is compared with what.
#[derive(Clone, Copy)]
pub(super) enum Comparison<'a> {
    WorkTreeWith { commit: &'a str },
    WorkTreeWithIndex,
    IndexWithHead,
}

pub(super) fn untracked_files(git: &Git, parts: &[PathBuf]) -> Result<Vec<ChangedFile>, GitError> {
    let names = list(git, "ls-files", &["--others", "--exclude-standard"], parts)?;
    let mut files = Vec::new();
    for name in names
        .split(|&byte| byte == 0)
        .filter(|name| !name.is_empty())
    {
        files.push(ChangedFile {
            path: git.top.join(path_from(name.into())),
            is_added_or_deleted: true,
            is_unmerged: false,
            has_new_mode: false,
            old: None,
        });
    }
    Ok(files)
}

/// The tracked files that differ, in the `parts` of the work tree.
pub(super) fn tracked_files(
    git: &Git,
    parts: &[PathBuf],
    comparison: Comparison,
) -> Result<Vec<ChangedFile>, GitError> {
    let (argument, base) = match comparison {
        Comparison::WorkTreeWith { commit } => (commit, commit),
        // For a file with a conflict, this option gives a plain record.
        Comparison::WorkTreeWithIndex => ("--ours", "HEAD"),
        Comparison::IndexWithHead => ("--cached", "HEAD"),
    };
    let options = [
        "--raw",
        "--no-abbrev",
        "--no-renames",
        "--no-relative",
        "--ignore-submodules",
        argument,
    ];
    match list(git, "diff", &options, parts) {
        Ok(records) => Ok(parse_records(git, &records)),
        Err(_) if git.is_partial_clone()? => Err(GitError::TreesNotFetched(base.into())),
        Err(error) => Err(error),
    }
}

/// Each record is `:OLD_MODE NEW_MODE OLD_ID NEW_ID STATUS` and a name.
fn parse_records(git: &Git, records: &[u8]) -> Vec<ChangedFile> {
    let mut files = Vec::new();
    let fields: Vec<&[u8]> = records.split(|&byte| byte == 0).collect();
    for record in fields.chunks_exact(2) {
        let head = String::from_utf8_lossy(record[0]);
        let words: Vec<&str> = head.split([':', ' ']).collect();
        let [_, old_mode, new_mode, old_id, _, status] = words[..] else {
            continue;
        };
        let mode = match old_mode {
            "120000" => FileMode::Link,
            "100755" => FileMode::Executable,
            _ => FileMode::Regular,
        };
        let old = (status != "A").then(|| OldFile {
            id: old_id.into(),
            mode,
        });
        files.push(ChangedFile {
            path: git.top.join(path_from(record[1].into())),
            is_added_or_deleted: status != "M",
            is_unmerged: status == "U",
            has_new_mode: status == "M" && old_mode != new_mode,
            old,
        });
    }
    files
}

/// The fields that a git command lists, each ended by a NUL.
fn list(
    git: &Git,
    name: &'static str,
    options: &[&str],
    parts: &[PathBuf],
) -> Result<Vec<u8>, GitError> {
    let mut command = git
        .command_with(&["diff.autoRefreshIndex=true"], name)
        .arg("-z")
        .args(options.iter().copied());
    // Without a path to match, git is quicker.
    if !parts.contains(&git.top) {
        command = command.env("GIT_LITERAL_PATHSPECS", "1").arg("--");
        for part in parts.iter().filter(|part| part.starts_with(&git.top)) {
            command = command.arg(part);
        }
    }
    command.run()
}

pub(super) fn merge_base(git: &Git, revision: &str) -> Result<String, GitError> {
    let unknown = |name: &str| GitError::UnknownRevision(name.into());
    // Git fails without a word on a reflog entry that does not exist.
    let object = git
        .resolve_to_hex(revision)
        .ok()
        .flatten()
        .ok_or_else(|| unknown(revision))?;
    match git
        .command("merge-base")
        .args([&object, "HEAD"])
        .optional_line()
    {
        Ok(Some(base)) => Ok(String::from_utf8_lossy(&base).into()),
        Ok(None) => Err(GitError::NoMergeBase(revision.into())),
        Err(_) if git.resolve_to_hex("HEAD")?.is_none() => Err(unknown("HEAD")),
        Err(_) => Err(unknown(revision)),
    }
}

/// The content of each blob, or `None` for one that a partial clone has not fetched.
pub(super) fn read_blobs(git: &Git, ids: &[&str]) -> Result<Vec<Option<Vec<u8>>>, GitError> {
    let command = git.command("cat-file").args(["--batch", "--buffer"]);
    let output = match command.run_with_input(ids.join("\n").as_bytes()) {
        // Some versions of git stop at the first object that they may not fetch.
        Err(_) if git.is_partial_clone()? => Vec::new(),
        output => output?,
    };
    let mut contents = Vec::new();
    let mut rest = &output[..];
    // Each answer is a line `ID blob SIZE`, the content and a line end; or the line `ID missing`.
    while let Some(end) = memchr::memchr(b'\n', rest) {
        let head = String::from_utf8_lossy(&rest[..end]);
        rest = &rest[end + 1..];
        let last_word = head.rsplit(' ').next().unwrap_or_default();
        match last_word.parse::<usize>() {
            Ok(size) => {
                contents.push(rest.get(..size).map(Vec::from));
                rest = rest.get(size + 1..).unwrap_or_default();
            }
            Err(_) => contents.push(None),
        }
    }
    contents.resize(ids.len(), None);
    Ok(contents)
}
