//! The rules: a folder for each family, and a file for each rule.

pub(crate) mod ebuild;
pub(crate) mod mask;
pub(crate) mod metadata;
pub(crate) mod moved;
pub(crate) mod profile;
mod rule;
pub(crate) mod updates;

pub(crate) use rule::{Check, Checked, Example, Rule};

/// Every rule, in the order in which they run.
pub(crate) fn all() -> impl Iterator<Item = &'static Rule> + Clone {
    [
        metadata::RULES,
        ebuild::RULES,
        mask::RULES,
        profile::RULES,
        moved::RULES,
        updates::RULES,
    ]
    .into_iter()
    .flatten()
    .copied()
}
