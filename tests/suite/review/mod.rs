//! `glepfix review`.

pub mod paths;
pub mod rows;
