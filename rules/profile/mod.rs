//! The rules that keep `package.mask` and its sister files consistent with the repository's packages.

pub(crate) mod profile_comments;
pub(crate) mod profile_due;
pub(crate) mod profile_moved;
pub(crate) mod profile_stale;
mod shared;
pub(crate) mod use_stale;

use super::Rule;

/// The rules, in the order in which they run.
pub(super) static RULES: &[&Rule] = &[
    &profile_moved::RULE,
    &profile_stale::RULE,
    &profile_due::RULE,
    &use_stale::RULE,
    &profile_comments::RULE,
];
