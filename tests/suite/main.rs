//! The real binary, end to end.

#[path = "../support/mod.rs"]
mod support;

mod action;
mod architecture;
mod command_line;
mod commits;
mod config;
mod creating;

mod documentation;
mod doubts;
mod ebuilds;
mod editors;
mod edits;
mod every_edit;
mod flags;
mod generate;
mod generate_trees;
mod generated_files;
mod git_set_ups;
mod history;
mod imports;
mod init;
mod integrations;
mod interruptions;
mod last_release;
mod limits;
mod maintainers;
mod mask_entries;
mod masks;
mod masters;
mod messages;
mod moved;
mod output;
mod packages;
mod picture;
mod profiles;
mod properties;
mod release;
mod repair;
mod repositories;
mod review;
mod sarif;
mod signing;
mod since;
mod staged;
mod strict;
mod uncommitted;
mod variants;
mod whole_trees;
mod writing;
