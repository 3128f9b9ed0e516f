//! What the rules do beyond their snapshots.

pub mod ebuilds;
pub mod history;
pub mod moved;
pub mod profiles;
pub mod properties;
pub mod repair;
pub mod strict;
pub mod variants;
pub mod whole_trees;
