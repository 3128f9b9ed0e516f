//! What the specifications list, each in one table.

pub(crate) mod formats;
pub(crate) mod name_uses;
pub(crate) mod structure;
pub(crate) mod tracker_urls;
pub(crate) mod trackers;
