//! `glepfix review`: what a change means. Takes git's list of changed paths, parses both sides, and compares
//! plain values. No rule is run, so that a bug in a rule cannot hide a change from the review.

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
