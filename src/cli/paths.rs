//! The PATHs of a command line.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::guesses;
use crate::files::locate::RepositoryPath;
use crate::syntax::atom::is_qualified_name;

/// Refuses the run if one of them is not there, since it may be a mistyped command.
pub(super) fn existing(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    if paths.is_empty() {
        return Ok(vec![".".into()]);
    }
    let mut all = Vec::new();
    for path in paths {
        let Some(found) = find(path) else {
            let advice = path.to_str().and_then(guesses::for_command);
            let usual = "give a repository, a category, a package or a file, or see --help";
            bail!(
                "{} does not exist; {}",
                path.display(),
                advice.as_deref().unwrap_or(usual)
            );
        };
        all.push(found);
    }
    Ok(all)
}

/// The path itself, or else the package of that name in the current repository.
pub(super) fn find(path: &Path) -> Option<PathBuf> {
    if !is_missing(path) {
        return Some(path.into());
    }
    let name = path.to_str()?.trim_end_matches('/');
    if !is_qualified_name(name) {
        return None;
    }
    let package = RepositoryPath::of(Path::new(".")).ok()??.root.join(name);
    package.is_dir().then_some(package)
}

/// A path that cannot be looked at is not missing. It gets an error of its own later.
fn is_missing(path: &Path) -> bool {
    path.symlink_metadata()
        .is_err_and(|error| matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory))
}
