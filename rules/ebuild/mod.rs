//! The rules that compare `metadata.xml` with the package's ebuilds. No finding is based on a value that the
//! ebuild parser is unsure of.

pub(crate) mod ebuild_remote_id;
pub(crate) mod ebuild_repeated_text;
pub(crate) mod ebuild_undescribed_flag;
pub(crate) mod ebuild_unused_flag;
mod projects;

use super::Rule;

/// The rules, in the order in which they run.
pub(super) static RULES: &[&Rule] = &[
    &ebuild_remote_id::RULE,
    &ebuild_unused_flag::RULE,
    &ebuild_repeated_text::RULE,
    &ebuild_undescribed_flag::RULE,
];
