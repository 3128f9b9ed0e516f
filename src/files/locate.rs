//! Finds the repository that contains a path that the user gave.

use std::io;
use std::path::{Component, Path, PathBuf};

use super::root;

/// A place in a repository.
pub(crate) struct RepositoryPath {
    /// The real path of the root.
    pub root: PathBuf,
    /// The path from the root.
    pub inside: PathBuf,
}

impl RepositoryPath {
    /// `None` for a path outside any repository.
    pub(crate) fn of(given: &Path) -> io::Result<Option<Self>> {
        absolute(given)
            .and_then(|path| locate(&path))
            .map_err(|error| {
                io::Error::other(format!("cannot access {}: {error}", given.display()))
            })
    }

    pub(crate) fn is_behind_link(&self) -> bool {
        self.inside
            .ancestors()
            .any(|part| self.root.join(part).is_symlink())
    }
}

/// Makes a path absolute and resolves each `..`. Symbolic links after the last `..` are not resolved, so
/// that callers can detect them.
pub(crate) fn absolute(path: &Path) -> io::Result<PathBuf> {
    let mut result = PathBuf::new();
    for component in std::path::absolute(path)?.components() {
        result.push(component);
        if component == Component::ParentDir {
            result = result.canonicalize()?;
        }
    }
    Ok(result)
}

/// Searches for a repository root at or above the absolute `path`, and then again with symbolic links resolved.
pub(crate) fn locate(path: &Path) -> io::Result<Option<RepositoryPath>> {
    if let Some(location) = look_upward(path)? {
        return Ok(Some(location));
    }
    match path.canonicalize() {
        Ok(real) => look_upward(&real),
        // The path that names standard input need not exist.
        Err(_) => Ok(None),
    }
}

fn look_upward(path: &Path) -> io::Result<Option<RepositoryPath>> {
    let Some(root) = path.ancestors().find(|directory| root::is_root(directory)) else {
        return Ok(None);
    };
    Ok(Some(RepositoryPath {
        root: root.canonicalize()?,
        inside: path.strip_prefix(root).unwrap_or(path).into(),
    }))
}
