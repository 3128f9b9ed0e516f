//! What the specifications list, each in one table.

pub mod structure;
pub mod trackers;
