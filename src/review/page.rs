//! A whole review: the equal changes of all files, joined into rows.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;

use super::repository::RepositoryChanges;
use super::rows::{Effect, Row, RowKind};
use crate::plan::Workspace;

#[derive(Default)]
pub(crate) struct Review {
    /// The commit that the work tree is compared with.
    pub(crate) base: String,
    pub(crate) files: usize,
    pub(crate) layout_only: usize,
    pub(crate) not_compared: usize,
    /// By kind, and then the largest first.
    pub(crate) rows: Vec<Row>,
}

impl Review {
    pub(crate) fn of(workspace: &Workspace, revision: &str) -> Result<Self> {
        let mut review = Self::default();
        let mut paths_by_effect = BTreeMap::<Effect, Vec<PathBuf>>::new();
        for repo in &workspace.repos {
            let changes = RepositoryChanges::since(revision, repo)?;
            review.base = changes.base;
            review.files += changes.files;
            review.layout_only += changes.layout_only;
            review.not_compared += changes.not_compared;
            for (effect, path) in changes.effects {
                paths_by_effect
                    .entry(effect)
                    .or_default()
                    .push(repo.shown(&path));
            }
        }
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

    fn add_rows(&mut self, effect: &Effect, mut paths: Vec<PathBuf>) {
        paths.sort_by(|one, other| one.as_os_str().cmp(other.as_os_str()));
        paths.dedup();
        let is_same_row = |one: &PathBuf, next: &PathBuf| match effect.kind {
            RowKind::Unreadable => false,
            kind => !kind.is_for_each_package() || one.parent() == next.parent(),
        };
        for paths in paths.chunk_by(is_same_row) {
            self.rows.push(Row {
                effect: effect.clone(),
                paths: paths.into(),
            });
        }
    }
}
