//! The files in which the work tree differs from a merge base, or the index from either side, and what they held before.

use std::path::{Path, PathBuf};

use git2::{Delta, DiffOptions, Oid};

use super::blob::{Blob, FileMode};
use super::{Git, GitError, Libgit2Repository, path_from};

pub(crate) struct ChangedFile {
    /// The real path.
    pub(crate) path: PathBuf,
    pub(crate) is_added_or_deleted: bool,
    is_unmerged: bool,
    /// `None` if the merge base has no such file.
    old: Option<OldFile>,
}

impl ChangedFile {
    /// Whether the merge base has the file.
    pub(crate) fn existed(&self) -> bool {
        self.old.is_some()
    }
}

struct OldFile {
    id: String,
    mode: FileMode,
}

enum BlobSource {
    Program(Git),
    Libgit2(Libgit2Repository),
}

/// Untracked files are included, and so are deleted ones.
pub(crate) struct Difference {
    /// The id of the merge base.
    pub(crate) base: String,
    pub(crate) files: Vec<ChangedFile>,
    reader: BlobSource,
}

impl Difference {
    /// Compares the `parts` of the work tree around `directory` with the merge base of HEAD and `revision`.
    pub(crate) fn since(
        revision: &str,
        directory: &Path,
        parts: &[PathBuf],
    ) -> Result<Self, GitError> {
        match Git::discover(directory) {
            Ok(git) => {
                let base = merge_base(&git, revision)?;
                Ok(Self {
                    files: ask_git(&git, parts, Some(&base))?,
                    base,
                    reader: BlobSource::Program(git),
                })
            }
            Err(GitError::NotInstalled) => {
                let libgit2 = Libgit2Repository::open(directory)?;
                let base = merge_base_by_libgit2(&libgit2, revision)?;
                Ok(Self {
                    base: base.to_string(),
                    files: ask_libgit2(&libgit2, base)?,
                    reader: BlobSource::Libgit2(libgit2),
                })
            }
            Err(error) => Err(error),
        }
    }

    /// Compares the index with HEAD.
    pub(crate) fn staged(directory: &Path) -> Result<Self, GitError> {
        let git = Git::discover(directory)?;
        let records = tracked_changes(&git, std::slice::from_ref(&git.top), Some("--cached"))?;
        Ok(Self {
            base: "HEAD".into(),
            files: changed_files(&git, &records),
            reader: BlobSource::Program(git),
        })
    }

    /// Compares the whole work tree with the index, which then counts as the base.
    pub(crate) fn unstaged(directory: &Path) -> Result<Self, GitError> {
        let git = Git::discover(directory)?;
        let files = ask_git(&git, std::slice::from_ref(&git.top), None)?;
        if let Some(file) = files.iter().find(|file| file.is_unmerged) {
            return Err(GitError::Unmerged(file.path.clone()));
        }
        Ok(Self {
            base: "the index".into(),
            files,
            reader: BlobSource::Program(git),
        })
    }

    /// The files as they were at the merge base. One that a partial clone has not fetched is empty.
    pub(crate) fn old_blobs(&self, files: &[&ChangedFile]) -> Result<Vec<Option<Blob>>, GitError> {
        let ids: Vec<&str> = files
            .iter()
            .filter_map(|file| Some(file.old.as_ref()?.id.as_str()))
            .collect();
        let contents = match &self.reader {
            BlobSource::Program(git) => read_with_git(git, &ids)?,
            BlobSource::Libgit2(libgit2) => ids
                .iter()
                .map(|id| read_with_libgit2(libgit2, id))
                .collect::<Result<_, _>>()?,
        };
        let mut contents = contents.into_iter();
        let mut blob = |old: &OldFile| Blob {
            content: contents.next().unwrap_or_default().into(),
            mode: old.mode,
        };
        Ok(files
            .iter()
            .map(|file| file.old.as_ref().map(&mut blob))
            .collect())
    }
}

/// Asks for the untracked and the changed files at the same time, which `git status` would not do.
fn ask_git(git: &Git, parts: &[PathBuf], base: Option<&str>) -> Result<Vec<ChangedFile>, GitError> {
    let (untracked, tracked) = rayon::join(
        || list(git, "ls-files", &["--others", "--exclude-standard"], parts),
        || tracked_changes(git, parts, base),
    );

    let mut files = Vec::new();
    for name in untracked?
        .split(|&byte| byte == 0)
        .filter(|name| !name.is_empty())
    {
        files.push(ChangedFile {
            path: git.top.join(path_from(name.into())),
            is_added_or_deleted: true,
            is_unmerged: false,
            old: None,
        });
    }
    files.extend(changed_files(git, &tracked?));
    Ok(files)
}

fn changed_files(git: &Git, records: &[u8]) -> Vec<ChangedFile> {
    let mut files = Vec::new();
    let fields: Vec<&[u8]> = records.split(|&byte| byte == 0).collect();
    for record in fields.chunks_exact(2) {
        let head = String::from_utf8_lossy(record[0]);
        let [old_mode, _, old_id, _, status] = head.split(' ').collect::<Vec<_>>()[..] else {
            continue;
        };
        let mode = match old_mode {
            ":120000" => FileMode::Link,
            ":100755" => FileMode::Executable,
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
            old,
        });
    }
    files
}

/// For each file, `:OLD_MODE NEW_MODE OLD_ID NEW_ID STATUS` and its name. Without a `base`, the old side is the index.
fn tracked_changes(git: &Git, parts: &[PathBuf], base: Option<&str>) -> Result<Vec<u8>, GitError> {
    let mut options = vec![
        "--raw",
        "--no-abbrev",
        "--no-renames",
        "--no-relative",
        "--ignore-submodules",
    ];
    // For a file with a conflict, this gives a plain record.
    options.push(base.unwrap_or("--ours"));
    match list(git, "diff", &options, parts) {
        Err(_) if git.is_partial_clone()? => {
            Err(GitError::TreesNotFetched(base.unwrap_or_default().into()))
        }
        answer => answer,
    }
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

fn merge_base(git: &Git, revision: &str) -> Result<String, GitError> {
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

fn read_with_git(git: &Git, ids: &[&str]) -> Result<Vec<Vec<u8>>, GitError> {
    let output = match git
        .command("cat-file")
        .arg("--batch")
        .run_with_input(ids.join("\n").as_bytes())
    {
        // Some versions of git stop at the first object that they may not fetch.
        Err(_) if git.is_partial_clone()? => Vec::new(),
        output => output?,
    };
    let mut contents = Vec::new();
    let mut rest = &output[..];
    // Each answer is `ID blob SIZE` and the content, or `ID missing`.
    while let Some(end) = memchr::memchr(b'\n', rest) {
        let size = String::from_utf8_lossy(&rest[..end])
            .rsplit(' ')
            .next()
            .and_then(|size| size.parse::<usize>().ok());
        rest = &rest[end + 1..];
        contents.push(rest.get(..size.unwrap_or(0)).unwrap_or_default().into());
        rest = rest
            .get(size.map_or(0, |size| size + 1)..)
            .unwrap_or_default();
    }
    Ok(contents)
}

fn read_with_libgit2(libgit2: &Libgit2Repository, id: &str) -> Result<Vec<u8>, GitError> {
    match libgit2.repository.find_blob(Oid::from_str(id)?) {
        Ok(blob) => Ok(blob.content().into()),
        Err(error) if error.code() == git2::ErrorCode::NotFound => Ok(Vec::new()),
        Err(error) => Err(error.into()),
    }
}

fn merge_base_by_libgit2(libgit2: &Libgit2Repository, revision: &str) -> Result<Oid, GitError> {
    let repository = &libgit2.repository;
    let commit = |name: &str| {
        let found = repository
            .revparse_single(name)
            .and_then(|object| object.peel_to_commit());
        found.map_err(|_| GitError::UnknownRevision(name.into()))
    };
    repository
        .merge_base(commit(revision)?.id(), commit("HEAD")?.id())
        .map_err(|_| GitError::NoMergeBase(revision.into()))
}

fn ask_libgit2(libgit2: &Libgit2Repository, base: Oid) -> Result<Vec<ChangedFile>, GitError> {
    let repository = &libgit2.repository;
    let tree = repository.find_commit(base)?.tree()?;
    let mut options = DiffOptions::new();
    options
        .include_untracked(true)
        .recurse_untracked_dirs(true)
        .include_typechange(true)
        .ignore_submodules(true);
    let diff = repository.diff_tree_to_workdir_with_index(Some(&tree), Some(&mut options))?;
    let mut files = Vec::new();
    for delta in diff.deltas() {
        let Some(name) = delta.new_file().path() else {
            continue;
        };
        let old = delta.old_file();
        let mode = match old.mode() {
            git2::FileMode::Link => FileMode::Link,
            git2::FileMode::BlobExecutable => FileMode::Executable,
            _ => FileMode::Regular,
        };
        files.push(ChangedFile {
            path: libgit2.top.join(name),
            is_added_or_deleted: delta.status() != Delta::Modified,
            is_unmerged: false,
            old: old.exists().then(|| OldFile {
                id: old.id().to_string(),
                mode,
            }),
        });
    }
    Ok(files)
}
