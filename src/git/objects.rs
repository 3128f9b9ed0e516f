//! Git's objects: reading them with libgit2, their ids, and the format of a tree.

use std::fs::File;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use git2::{Odb, Oid};
use sha1::{Digest, Sha1};

use super::blob::FileMode;
use super::{Git, GitError, ObjectId};

/// The values are those of the pack format.
#[derive(Debug, Clone, Copy)]
pub(crate) enum ObjectKind {
    Commit = 1,
    Tree = 2,
    Blob = 3,
}

pub(crate) fn object_id(kind: ObjectKind, content: &[u8]) -> Oid {
    let name = match kind {
        ObjectKind::Commit => "commit",
        ObjectKind::Tree => "tree",
        ObjectKind::Blob => "blob",
    };
    let header = format!("{name} {}\0", content.len());
    let digest = Sha1::new()
        .chain_update(header)
        .chain_update(content)
        .finalize();
    Oid::from_bytes(&digest).expect("a SHA-1 digest has the length of an id")
}

/// The id of a blob with exactly this content, in a SHA-1 repository.
pub(crate) fn blob_id(content: &[u8]) -> ObjectId {
    object_id(ObjectKind::Blob, content).into()
}

pub(super) fn parse_id(hex: &[u8]) -> Result<Oid, GitError> {
    Ok(Oid::from_str(String::from_utf8_lossy(hex).trim())?)
}

impl Git {
    /// The id of the object that a revision names. It works only for SHA-1, which is all that
    /// libgit2 can read.
    pub(crate) fn resolve(&self, revision: &str) -> Result<Option<Oid>, GitError> {
        match self.resolve_to_hex(revision)? {
            Some(hex) => Ok(Some(parse_id(hex.as_bytes())?)),
            None => Ok(None),
        }
    }
}

/// Only the object database. libgit2 can open it even if libgit2 does not support the repository's format.
pub(crate) struct Objects {
    pub directory: PathBuf,
    pub database: Odb<'static>,
    open_directories: Vec<File>,
}

impl Objects {
    pub(crate) fn open(git: &Git) -> Result<Self, GitError> {
        if git
            .command("rev-parse")
            .arg("--show-object-format")
            .line()?
            != b"sha1"
        {
            return Err(GitError::Sha256(git.top.clone()));
        }
        // Git does not verify the hash of the objects that it reads, either.
        git2::opts::strict_hash_verification(false);
        let mut objects = Self::in_directory(&git.path_of("objects")?)?;
        if let Some(alternates) = std::env::var_os("GIT_ALTERNATE_OBJECT_DIRECTORIES") {
            for alternate in std::env::split_paths(&alternates) {
                objects.add_directory(&git.top.join(alternate))?;
            }
        }
        Ok(objects)
    }

    pub(super) fn in_directory(directory: &Path) -> Result<Self, GitError> {
        let mut objects = Self {
            directory: directory.into(),
            database: Odb::new()?,
            open_directories: Vec::new(),
        };
        objects.add_directory(directory)?;
        Ok(objects)
    }

    fn add_directory(&mut self, directory: &Path) -> Result<(), GitError> {
        if let Some(path) = directory.to_str() {
            return Ok(self.database.add_disk_alternate(path)?);
        }
        // git2 accepts only a UTF-8 path here, so the directory is opened and passed as `/dev/fd/N`.
        let open =
            File::open(directory).map_err(|error| git2::Error::from_str(&error.to_string()))?;
        self.database
            .add_disk_alternate(&format!("/dev/fd/{}", open.as_raw_fd()))?;
        self.open_directories.push(open);
        Ok(())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum EntryMode {
    File(FileMode),
    Directory,
    Submodule,
}

impl EntryMode {
    /// Reads the octal digits of a mode.
    pub(super) fn parse(digits: &[u8]) -> Self {
        match digits {
            b"40000" | b"040000" => Self::Directory,
            b"120000" => Self::File(FileMode::Link),
            b"100755" => Self::File(FileMode::Executable),
            b"160000" => Self::Submodule,
            _ => Self::File(FileMode::Regular),
        }
    }

    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::File(mode) => mode.as_str(),
            Self::Directory => "40000",
            Self::Submodule => "160000",
        }
    }
}

/// In a tree object, each entry is `MODE NAME\0` and an id.
pub(crate) struct TreeEntry<'a> {
    pub mode: EntryMode,
    pub name: &'a [u8],
    pub id: ObjectId,
    /// Where the entry and its id start in the object.
    pub offset: usize,
    pub id_offset: usize,
}

pub(crate) fn tree_entries(tree: ObjectId, bytes: &[u8]) -> Result<Vec<TreeEntry<'_>>, GitError> {
    let mut entries = Vec::new();
    let mut offset = 0;
    while offset < bytes.len() {
        let id_length = tree.as_bytes().len();
        let entry = tree_entry(bytes, offset, id_length).ok_or(GitError::CorruptObject(tree))?;
        offset = entry.id_offset + id_length;
        entries.push(entry);
    }
    Ok(entries)
}

fn tree_entry(bytes: &[u8], offset: usize, id_length: usize) -> Option<TreeEntry<'_>> {
    let name_start = offset + memchr::memchr(b' ', &bytes[offset..])? + 1;
    let name_end = name_start + memchr::memchr(0, &bytes[name_start..])?;
    let id_offset = name_end + 1;
    let mode = EntryMode::parse(&bytes[offset..name_start - 1]);
    let id = ObjectId::from_bytes(bytes.get(id_offset..id_offset + id_length)?)?;
    Some(TreeEntry {
        mode,
        name: &bytes[name_start..name_end],
        id,
        offset,
        id_offset,
    })
}
