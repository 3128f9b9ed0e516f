//! Which files are ours, going by their paths.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::projects::PROJECTS_XML;

pub const METADATA_XML: &str = "metadata.xml";
const PACKAGE_MASK: &str = "package.mask";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Category,
    Package,
    /// Outside any repository.
    Lone,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    Metadata(Place),
    Mask,
    /// The repository's own `projects.xml`, which is checked but never rewritten.
    Projects,
}

/// A file to look at. A package's `metadata.xml` is listed unseen, so it may turn out not to exist.
#[derive(Debug, Clone)]
pub struct Target {
    /// From the root of its tree.
    pub path: PathBuf,
    pub kind: FileKind,
}

impl Target {
    /// Where a Manifest that checksums this file would be, from the root of its tree.
    pub fn manifest(&self) -> Option<PathBuf> {
        matches!(self.kind, FileKind::Metadata(_)).then(|| self.path.with_file_name("Manifest"))
    }
}

pub fn is_category(name: &OsStr) -> bool {
    !is_hidden(name)
        && !["metadata", "profiles", "eclass", "licenses"]
            .iter()
            .any(|other| name == *other)
}

pub fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

pub fn is_hidden_or_backup(name: &OsStr) -> bool {
    is_hidden(name) || name.as_encoded_bytes().ends_with(b"~")
}

/// What the file at this path from a repository's root is to us.
pub fn classify(path: &Path) -> Option<FileKind> {
    match path.iter().collect::<Vec<_>>()[..] {
        [category, file] if file == METADATA_XML && is_category(category) => {
            Some(FileKind::Metadata(Place::Category))
        }
        [category, package, file]
            if file == METADATA_XML && is_category(category) && !is_hidden(package) =>
        {
            Some(FileKind::Metadata(Place::Package))
        }
        [top, ref below @ ..] if top == "profiles" => (below.contains(&OsStr::new(PACKAGE_MASK))
            && !below.iter().copied().any(is_hidden_or_backup))
        .then_some(FileKind::Mask),
        _ => (path == Path::new(PROJECTS_XML)).then_some(FileKind::Projects),
    }
}

pub fn classify_lone(path: &Path) -> Option<FileKind> {
    let (name, directory) = (path.file_name()?, path.parent()?);
    if name == METADATA_XML {
        (!directory.ends_with("files")).then_some(FileKind::Metadata(Place::Lone))
    } else {
        (name == PACKAGE_MASK || (directory.ends_with(PACKAGE_MASK) && !is_hidden_or_backup(name)))
            .then_some(FileKind::Mask)
    }
}
