//! `glepfix review`: what a change means. It starts from git's list of paths, reads both sides with the
//! parsers, and compares plain values. It runs no rule, so that a bug in one cannot hide from it.

mod assignee;
mod document;
mod explanation;
mod maintainers;
mod manifests;
mod metadata;
mod one_file;
mod packages;
mod page;
mod parse_failure;
mod profiles;
mod references;
mod repository;
mod responsibles;
mod rows;
mod sides;
mod statements;
mod surroundings;
mod work_tree;

pub(crate) use page::Review;
pub(crate) use rows::{Effect, Row, RowKind};
#[cfg(any(fuzzing, test))]
pub(crate) use {one_file::file_effects, surroundings::Surroundings};
