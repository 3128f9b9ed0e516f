//! All the git work trees of a run.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::checkout::{Checkout, suggest_write};
use super::locks;
use crate::git::Git;
use crate::store::{Head, Store};

pub(crate) struct Checkouts {
    pub(super) all: Vec<Checkout>,
    store: Arc<Head>,
}

impl Checkouts {
    /// Opens the checkouts that contain `roots`. `on_wait` is called if another run has locked a checkout.
    pub(crate) fn open(roots: &[&Path], on_wait: &dyn Fn(&Path)) -> Result<Self> {
        let mut all = Vec::<Checkout>::new();
        for root in roots {
            let git = Git::discover(root).map_err(suggest_write)?;
            if all.iter().all(|known| known.git().top != git.top) {
                let checkout = Checkout::open(git, &all, on_wait)?;
                locks::clear_own(&checkout)?;
                all.push(checkout);
            }
        }
        let trees = all
            .iter()
            .map(|checkout| Arc::clone(&checkout.head))
            .collect();
        Ok(Self {
            all,
            store: Arc::new(Head::of(trees)),
        })
    }

    /// The store from which `--commit` makes its plan: the HEAD of each checkout.
    pub(crate) fn store(&self) -> Arc<dyn Store> {
        self.store.clone()
    }

    pub(super) fn holds(&self, checkout: &Checkout, path: &Path) -> bool {
        self.store
            .tree_of(path)
            .is_some_and(|tree| tree.git.top == checkout.git().top)
    }
}
