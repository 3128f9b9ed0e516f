//! A whole review: assigns each changed path to a `PathGroup`, and joins the equal effects of all files into rows.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};

use super::repository::PathGroup;
use super::rows::{Effect, Row, RowKind};
use super::work_tree::ReviewedWorkTree;
use crate::git::{FileVersion, Revisions};
use crate::settings::Choices;

#[derive(Default)]
pub(crate) struct Review {
    /// The commit of the old side.
    pub(crate) base: String,
    /// Whether the new side is a work tree that differs from HEAD.
    pub(crate) has_uncommitted_changes: bool,
    /// The number of changed files. Each is in a row, or in exactly one of the next three fields.
    pub(crate) files: usize,
    pub(crate) layout_only: usize,
    pub(crate) renewed_manifests: usize,
    /// The paths as they are shown to the user, sorted.
    pub(crate) not_compared: Vec<Arc<Path>>,
    /// Sorted by kind, and then by the number of paths, largest first.
    pub(crate) rows: Vec<Row>,
}

impl Review {
    /// `paths` are real paths. They need not exist in the work tree.
    pub(crate) fn of(paths: &[PathBuf], revisions: Revisions, choices: &Choices) -> Result<Self> {
        let work_trees = ReviewedWorkTree::all(paths, revisions)?;
        let shown_from = match work_trees.as_slice() {
            [only] => only.only_root().map(PathBuf::from),
            _ => None,
        };
        let shown_from = match shown_from {
            Some(root) => root,
            None => std::env::current_dir().context("cannot determine the current directory")?,
        };

        let mut review = Self::default();
        let mut paths_by_effect = BTreeMap::<Effect, Vec<Arc<Path>>>::new();
        for work_tree in &work_trees {
            let (groups, is_dirty) = rayon::join(
                || work_tree.groups(choices),
                || is_dirty(work_tree, revisions),
            );
            review.has_uncommitted_changes |= is_dirty?;
            review.base = work_tree
                .difference
                .base
                .map(|id| id.to_string())
                .unwrap_or_default();
            for (path, group) in groups? {
                let shown = || relative(path, &shown_from);
                review.files += 1;
                match group {
                    PathGroup::LayoutOnly => review.layout_only += 1,
                    PathGroup::RenewedManifest => review.renewed_manifests += 1,
                    PathGroup::NotCompared => review.not_compared.push(shown()),
                    PathGroup::Rows(effects) => {
                        let shown = shown();
                        for effect in effects {
                            paths_by_effect
                                .entry(effect)
                                .or_default()
                                .push(Arc::clone(&shown));
                        }
                    }
                }
            }
        }
        sort(&mut review.not_compared);
        for (effect, paths) in paths_by_effect {
            review.add_rows(&effect, paths);
        }
        review.rows.sort_by_key(|row| {
            let kind = row.effect.kind;
            // Rows for single packages stay in the order of their names.
            let size = if kind.is_for_each_package() {
                0
            } else {
                row.paths.len()
            };
            (kind, Reverse(size))
        });
        Ok(review)
    }

    fn add_rows(&mut self, effect: &Effect, mut paths: Vec<Arc<Path>>) {
        sort(&mut paths);
        paths.dedup();
        let is_same_row = |one: &Arc<Path>, next: &Arc<Path>| match effect.kind {
            RowKind::Unreadable => false,
            kind => !kind.is_for_each_package() || Row::package_of(one) == Row::package_of(next),
        };
        for paths in paths.chunk_by(is_same_row) {
            self.rows.push(Row {
                effect: effect.clone(),
                paths: paths.into(),
            });
        }
    }
}

fn is_dirty(work_tree: &ReviewedWorkTree, revisions: Revisions) -> Result<bool> {
    if revisions.until.is_some() {
        return Ok(false);
    }
    let mut files = work_tree.difference.files.iter();
    if revisions.since == "HEAD" {
        return Ok(files.any(|file| work_tree.is_asked(file)));
    }
    if files.any(|file| file.new == FileVersion::Untracked && work_tree.is_asked(file)) {
        return Ok(true);
    }
    Ok(work_tree.difference.has_edits(&work_tree.asked)?)
}

fn relative(path: &Path, directory: &Path) -> Arc<Path> {
    match path.strip_prefix(directory) {
        Ok(inside) => inside.into(),
        Err(_) => pathdiff::diff_paths(path, directory)
            .unwrap_or_else(|| path.into())
            .into(),
    }
}

fn sort(paths: &mut [Arc<Path>]) {
    paths.sort_by(|one, other| one.as_os_str().cmp(other.as_os_str()));
}
