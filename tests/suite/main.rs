//! The real binary, end to end.

#[path = "../support/mod.rs"]
mod support;

mod architecture;
mod command_line;
mod commits;
mod config;
mod creating;
mod documentation;
mod generate;
mod generated_files;
mod git_set_ups;
mod history;
mod integrations;
mod interruptions;
mod limits;
mod maintainers;
mod masters;
mod messages;
mod output;
mod picture;
mod properties;
mod repair;
mod repositories;
mod signing;
mod variants;
mod writing;
