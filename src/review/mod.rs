//! `glepfix review`: what a change means. It reads both sides with the parsers and compares plain
//! values. It runs no rule, so that a bug in one cannot hide from it.

mod document;
mod explanation;
mod maintainers;
mod metadata;
mod one_file;
mod packages;
mod page;
mod profiles;
mod references;
mod repository;
mod rows;
mod statements;

#[cfg(any(fuzzing, test))]
pub(crate) use one_file::file_effects;
pub(crate) use page::Review;
pub(crate) use rows::{Effect, Row, RowKind};
