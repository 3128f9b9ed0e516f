//! `glepfix mask add` and `drop`.

mod add;
mod drop;
mod new_entry;

use std::path::{Path, PathBuf};

pub(crate) use add::AddMask;
use anyhow::{Context, Result, bail};
pub(crate) use drop::DropMask;
pub(crate) use new_entry::{NewEntry, Removal};

use crate::repo::locate::{absolute, locate};
use crate::repo::target::{FileKind, MAIN_MASK};
use crate::repo::tree::Tree;
use crate::repo::walk::{Depth, Walk};

/// The file or directory that `--file` names, or else the main mask of the current repository.
pub(crate) fn place(given: Option<&Path>) -> Result<PathBuf> {
    if let Some(path) = given {
        return Ok(path.into());
    }
    let location = absolute(Path::new("."))
        .and_then(|here| locate(&here))
        .context("cannot tell the current directory")?;
    let location = location
        .context("found no Gentoo repository here; run glepfix in one, or give --file PATH")?;
    Ok(location.root.join(MAIN_MASK))
}

/// The masks at a place. One that does not exist is a target too.
pub(crate) fn walk(place: &Path) -> Result<Walk> {
    let mut walk = if place.symlink_metadata().is_ok() {
        Walk::of(&[place.into()], Depth::Files)
    } else {
        let tree =
            Tree::of_file(place).with_context(|| format!("cannot place {}", place.display()))?;
        Walk {
            trees: vec![tree],
            ..Walk::default()
        }
    };
    for tree in &mut walk.trees {
        tree.targets.retain(|target| target.kind == FileKind::Mask);
    }
    if let Some(link) = walk.links.first() {
        bail!(
            "{} is behind a symbolic link; name the real file with --file",
            link.display()
        );
    }
    if walk.trees.iter().all(|tree| tree.targets.is_empty()) && !place.is_dir() {
        bail!(
            "{} is no mask; name a package.mask, or a file in a directory of that name",
            place.display()
        );
    }
    Ok(walk)
}
