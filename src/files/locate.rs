//! From a path that the user gave to the repository that holds it.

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
                io::Error::other(format!("cannot look into {}: {error}", given.display()))
            })
    }

    pub(crate) fn is_behind_link(&self) -> bool {
        self.inside
            .ancestors()
            .any(|part| self.root.join(part).is_symlink())
    }
}

/// Makes a path absolute and resolves its `..`. Links after those stay, so that they can be seen.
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

/// Looks upward from an absolute path, and then from where its links lead.
pub(crate) fn locate(path: &Path) -> io::Result<Option<RepositoryPath>> {
    if let Some(location) = look_upward(path)? {
        return Ok(Some(location));
    }
    match path.canonicalize() {
        Ok(real) => look_upward(&real),
        // A file for standard input need not exist.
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
