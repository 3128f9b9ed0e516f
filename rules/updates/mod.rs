//! The rules for the files of `profiles/updates`.

pub(crate) mod updates_chain;
pub(crate) mod updates_stale;
pub(crate) mod updates_syntax;

use super::Rule;

/// The rules, in the order in which they run.
pub(super) static RULES: &[&Rule] = &[
    &updates_syntax::RULE,
    &updates_chain::RULE,
    &updates_stale::RULE,
];
