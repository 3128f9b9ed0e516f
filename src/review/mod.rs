//! `glepfix review`: what a change means. It reads both sides with the parsers and compares plain
//! values. It runs no rule, so that a bug in one cannot hide from it.

mod compare;
mod document;
mod maintainers;
mod metadata;
mod packages;
mod profiles;
mod references;
mod rows;
mod statements;

pub(crate) use compare::Review;
pub(crate) use rows::{Effect, Row, RowKind};
