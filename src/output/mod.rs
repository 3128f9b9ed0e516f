//! Shows a plan: findings, diffs and the summary.

pub(crate) mod assignments;
pub(crate) mod console;
pub(crate) mod diff;
pub(crate) mod findings;
pub(crate) mod folding;
mod gitlab;
mod highlight;
mod hunks;
mod json;
pub(crate) mod mask_entries;
mod patches;
pub(crate) mod review;
pub(crate) mod rules;
pub(crate) mod sarif;
pub(crate) mod statistics;
pub(crate) mod summary;
pub(crate) mod verbose;

mod rule_page;
