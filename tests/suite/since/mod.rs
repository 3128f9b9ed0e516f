//! `--since`, `--staged` and the hooks.

pub mod branch;
pub mod gate;
pub mod staged;
