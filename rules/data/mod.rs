//! The lists that the specifications define, each as one table.

pub(crate) mod formats;
pub(crate) mod name_uses;
pub(crate) mod structure;
pub(crate) mod tracker_urls;
pub(crate) mod trackers;
