//! The PATHs of a command line.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::guesses;
use crate::files::locate::RepositoryPath;
use crate::files::target::Target;
use crate::files::walk::{Depth, Walk};
use crate::messages::suggest;
use crate::syntax::atom::is_qualified_name;

/// Fails if any of `paths` does not exist, since that argument may be a mistyped command.
pub(super) fn existing(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    if paths.is_empty() {
        return Ok(vec![".".into()]);
    }
    let mut all = Vec::new();
    for path in paths {
        let Some(found) = find(path) else {
            let word = path.to_str().unwrap_or_default();
            let is_first = std::env::args_os()
                .nth(1)
                .is_some_and(|first| first == word);
            if is_first && let Some(advice) = guesses::for_command(word) {
                bail!("there is no command `{word}`; {advice}");
            }
            let advice = word
                .contains('@')
                .then(|| "give the address first, and the packages last".into())
                .or_else(|| guesses::for_rules(word))
                .or_else(|| guesses::for_command(word))
                .or_else(|| Some(format!("did you mean {}?", similar_package(word)?)));
            let usual = "give a repository, a category, a package or a file, or see --help";
            bail!(
                "the path `{}` does not exist; {}",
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

/// A package of the current repository with nearly this name, or with this name in another category.
pub(super) fn similar_package(word: &str) -> Option<String> {
    let root = RepositoryPath::of(Path::new(".")).ok()??.root;
    let tree = Walk::of(&[root], Depth::Files).trees.pop()?;
    let packages = || tree.targets.iter().filter_map(Target::package);
    let word = word.trim_end_matches('/');
    let has_same_name = |package: &&str| package.rsplit('/').next() == word.rsplit('/').next();
    let found = packages()
        .find(has_same_name)
        .or_else(|| suggest::closest(word, packages()))?;
    Some(found.into())
}

/// An inaccessible path does not count as missing. It gets its own error later.
fn is_missing(path: &Path) -> bool {
    path.symlink_metadata()
        .is_err_and(|error| matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory))
}
