//! The rules that follow package moves through ebuilds, eclasses and sets.

pub(crate) mod moved_package;
pub(crate) mod moved_reference;

use super::Rule;

/// The rules, in the order in which they run.
pub(super) static RULES: &[&Rule] = &[&moved_reference::RULE, &moved_package::RULE];
