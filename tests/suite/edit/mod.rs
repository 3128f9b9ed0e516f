//! The commands that edit.

pub mod creating;
pub mod doubts;
pub mod edits;
pub mod every_edit;
pub mod flags;
pub mod maintainers;
pub mod mask_entries;
pub mod masks;
pub mod packages;
pub mod profile_stacking;
pub mod side_effects;
