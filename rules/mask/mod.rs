//! The rules for `package.mask`: GLEP 84.

mod from_history;
pub(crate) mod mask_atom;
pub(crate) mod mask_author;
pub(crate) mod mask_bugs;
pub(crate) mod mask_header;
pub(crate) mod mask_layout;
pub(crate) mod mask_removal;
pub(crate) mod mask_wrap;

use super::Rule;

/// The rules, in the order in which they run.
/// `mask-header` comes last, because it adds the header only when the other rules find nothing.
pub(super) static RULES: &[&Rule] = &[
    &mask_layout::RULE,
    &mask_author::RULE,
    &mask_bugs::RULE,
    &mask_removal::RULE,
    &mask_wrap::RULE,
    &mask_atom::RULE,
    &mask_header::RULE,
];
