//! Which masks and sister files a command is about.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::files::kind::{FileKind, MAIN_MASK};
use crate::files::locate::RepositoryPath;
use crate::files::target::Target;
use crate::files::tree::Tree;
use crate::files::walk::{Depth, Walk};

/// The file or directory that `--file` names, or else the main mask of the current repository.
pub(crate) fn place(given: Option<&Path>) -> Result<PathBuf> {
    if let Some(path) = given {
        return Ok(path.into());
    }
    let location = RepositoryPath::of(Path::new("."))?.context(
        "found no Gentoo repository here; run glepfix inside a repository, or pass --file PATH",
    )?;
    Ok(location.root.join(MAIN_MASK))
}

/// Which of the files below a directory are meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Files {
    /// The masks. A sister file counts only if `place` is that file, or is inside a directory of that name.
    Named,
    WithSisters,
    /// Like `Named`, and also the files that only HEAD still has.
    WithDeleted,
}

/// The masks and sister files at `place`. A file that does not exist is a target too.
pub(crate) fn walk(place: &Path, files: Files) -> Result<Walk> {
    let mut walk = if place.symlink_metadata().is_ok() {
        Walk::of(&[place.into()], Depth::Files)
    } else {
        let tree = Tree::of_file(place)
            .with_context(|| format!("cannot resolve the path {}", place.display()))?;
        Walk {
            trees: vec![tree],
            ..Walk::default()
        }
    };
    let location = RepositoryPath::of(place)?;
    let inside = location.map(|found| found.inside).unwrap_or_default();
    for tree in &mut walk.trees {
        tree.has_fixed_targets = true;
        let is_meant = |target: &Target| match target.kind {
            FileKind::Sister(sister) => {
                files == Files::WithSisters || inside.iter().any(|part| part == sister.name)
            }
            kind => kind == FileKind::Mask,
        };
        tree.targets.retain(is_meant);
        if files == Files::WithDeleted && tree.is_whole_tree() {
            tree.add_deleted_targets(&inside, is_meant)?;
        }
    }
    if let Some(link) = walk.links.first() {
        bail!(
            "{} is reached through a symbolic link; give the real path after --file",
            link.display()
        );
    }
    if walk.trees.iter().all(|tree| tree.targets.is_empty()) && !place.is_dir() {
        bail!(
            "{} is not a mask file; give a package.mask, another profile file such as \
             profiles/package.use.mask, or a file in a directory with one of these names",
            place.display()
        );
    }
    Ok(walk)
}
