//! `glepfix mask add` and `drop`.

mod add;
mod drop;
mod ending;
mod files;
mod message;
mod new_ending;
mod new_entry;
mod new_lines;
mod notes;
mod placing;

pub(crate) use drop::DropMask;
pub(crate) use files::{Files, place, walk};
pub(crate) use new_ending::NewEnding;
pub(crate) use new_entry::{NewEntry, RemovalDate};
