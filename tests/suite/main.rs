//! The real binary, end to end.

#[path = "../support/mod.rs"]
mod support;

mod command_line;
mod commits;
mod config;
mod documentation;
mod generate;
mod history;
mod integrations;
mod interruptions;
mod limits;
mod maintainers;
mod output;
mod picture;
mod properties;
mod repositories;
mod signing;
mod snapshots;
mod variants;
mod writing;
