//! The manual, the layers, the packaging and the last release.

pub mod action;
pub mod architecture;
pub mod documentation;
pub mod imports;
pub mod integrations;
pub mod last_release;
pub mod picture;
pub mod release;
pub mod transcripts;
