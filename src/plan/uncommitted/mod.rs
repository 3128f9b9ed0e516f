//! Keeps a plan from overwriting, deleting or committing work that git does not have.

pub(super) mod creations;
pub(super) mod earlier_run;
pub(super) mod removals;
pub(super) mod work_tree;
