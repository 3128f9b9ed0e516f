//! In a git work tree, a removal may delete only content that is committed.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, bail};

use crate::git::CommittedFiles;
use crate::messages::{listed, printable};
use crate::plan::changes::change::{File, Reason};
use crate::plan::changes::series::Series;

/// Refuses a series that removes a file whose content is not in HEAD.
pub(crate) fn require_committed(series: &Series) -> Result<()> {
    let removals = series
        .changes()
        .filter(|change| change.reason == Reason::Removal);
    let files: Vec<&File> = removals.filter_map(|change| change.old.as_ref()).collect();
    if files.is_empty() {
        return Ok(());
    }
    let repo = series.repo;
    let categories: BTreeSet<&Path> = files
        .iter()
        .filter_map(|file| Some(Path::new(file.path.iter().next()?)))
        .collect();
    let Some(committed) = CommittedFiles::below(&repo.tree.root, &Vec::from_iter(categories))?
    else {
        return Ok(());
    };
    let mut lost = Vec::new();
    for file in files {
        if !committed.has(&repo.tree.root.join(&file.path), &file.blob.content)? {
            lost.push(printable::path(&repo.shown(&file.path)));
        }
    }
    if !lost.is_empty() {
        bail!(
            "these files would be lost, because they are untracked or have uncommitted edits: {}; \
             commit or delete them first",
            listed(&lost)
        );
    }
    Ok(())
}
