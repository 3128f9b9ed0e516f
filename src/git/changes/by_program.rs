//! Lists the changed files with the `git` program.

use std::path::PathBuf;

use super::changed_file::{ChangedFile, FileVersion};

use crate::git::objects::EntryMode;
use crate::git::program::GitCommand;
use crate::git::{Git, GitError, ObjectId, path_from};

/// What is compared with what.
#[derive(Clone, Copy)]
pub(super) enum Comparison {
    Commits { old: ObjectId, new: ObjectId },
    WorkTreeWith(ObjectId),
    WorkTreeWithIndex,
    IndexWithHead,
    IndexWith(ObjectId),
}

impl Comparison {
    /// The arguments of `git diff`.
    fn arguments(self) -> Vec<String> {
        match self {
            Self::Commits { old, new } => vec![old.to_string(), new.to_string()],
            Self::WorkTreeWith(commit) => vec![commit.to_string()],
            // For a file with a conflict, this option gives a plain record.
            Self::WorkTreeWithIndex => vec!["--ours".into()],
            Self::IndexWithHead => vec!["--cached".into()],
            Self::IndexWith(commit) => vec!["--cached".into(), commit.to_string()],
        }
    }
}

pub(super) fn untracked_files(git: &Git, parts: &[PathBuf]) -> Result<Vec<ChangedFile>, GitError> {
    let command = listing(git, "ls-files").args(["--others", "--exclude-standard"]);
    let names = run_on(git, command, parts)?;
    let mut files = Vec::new();
    for name in names
        .split(|&byte| byte == 0)
        .filter(|name| !name.is_empty())
    {
        let (name, new) = match name.strip_suffix(b"/") {
            Some(directory) => (directory, FileVersion::Repository),
            None => (name, FileVersion::Untracked),
        };
        files.push(ChangedFile {
            path: git.top.join(path_from(name.into())),
            old: FileVersion::Absent,
            new,
            is_unmerged: false,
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
    // The last option keeps a branch from hiding a submodule with a setting in `.gitmodules`.
    let options = [
        "--raw",
        "--no-abbrev",
        "--no-renames",
        "--no-relative",
        "--ignore-submodules=untracked",
    ];
    let command = listing(git, "diff")
        .args(options)
        .args(comparison.arguments());
    match run_on(git, command, parts) {
        Ok(records) => parse_records(git, &records),
        Err(_) if git.is_partial_clone()? => {
            Err(GitError::TreesNotFetched(comparison.arguments().join(" ")))
        }
        Err(error) => Err(error),
    }
}

/// Each record is `:OLD_MODE NEW_MODE OLD_ID NEW_ID STATUS` and a name.
fn parse_records(git: &Git, records: &[u8]) -> Result<Vec<ChangedFile>, GitError> {
    let mut files = Vec::new();
    let mut fields = records.split(|&byte| byte == 0);
    while let (Some(head), Some(name)) = (fields.next(), fields.next()) {
        let words: Vec<&[u8]> = head.split(|byte| b": ".contains(byte)).collect();
        let [_, old_mode, new_mode, old_id, new_id, status] = words[..] else {
            return Err(git.unknown_record("diff", head));
        };
        files.push(ChangedFile {
            path: git.top.join(path_from(name.into())),
            old: version(old_mode, old_id),
            new: version(new_mode, new_id),
            is_unmerged: status == b"U",
        });
    }
    Ok(files)
}

fn version(mode: &[u8], id: &[u8]) -> FileVersion {
    if mode == b"000000" {
        return FileVersion::Absent;
    }
    let EntryMode::File(mode) = EntryMode::parse(mode) else {
        return FileVersion::Repository;
    };
    match ObjectId::from_hex(id).filter(|id| !id.is_zero()) {
        Some(id) => FileVersion::InGit { id, mode },
        None => FileVersion::Edited { mode },
    }
}

/// `git NAME -z`. Each field of its output ends in a NUL.
fn listing(git: &Git, name: &'static str) -> GitCommand {
    git.command_with(&["diff.autoRefreshIndex=true"], name)
        .arg("-z")
}

/// Runs `command` on the `parts` of the work tree.
fn run_on(git: &Git, command: GitCommand, parts: &[PathBuf]) -> Result<Vec<u8>, GitError> {
    // Without a path to match, git is quicker.
    if parts.is_empty() || parts.contains(&git.top) {
        return command.run();
    }
    let inside = parts.iter().filter(|part| part.starts_with(&git.top));
    command.paths(inside).run()
}

/// The commit that a revision names.
pub(super) fn commit(git: &Git, revision: &str) -> Result<ObjectId, GitError> {
    // Git fails with no message on a reflog entry that does not exist. `^{commit}` is added in a second
    // step, because a search such as `:/text` would take it as a part of the search text.
    let resolve = |revision: &str| git.resolve_to_hex(revision).ok().flatten();
    resolve(revision)
        .and_then(|object| resolve(&format!("{object}^{{commit}}")))
        .and_then(|hex| ObjectId::from_hex(hex.as_bytes()))
        .ok_or_else(|| GitError::UnknownRevision(revision.into()))
}

pub(super) fn merge_base(
    git: &Git,
    one: ObjectId,
    other: ObjectId,
) -> Result<Option<ObjectId>, GitError> {
    let command = git
        .command("merge-base")
        .arg(one.to_string())
        .arg(other.to_string());
    Ok(command
        .optional_line()?
        .and_then(|hex| ObjectId::from_hex(&hex)))
}
