//! The real binary, end to end.

#[path = "../support/mod.rs"]
mod support;

mod apply;
mod cli;
mod edit;
mod project;
mod review;
mod rules;
mod since;
