//! Repositories: where they are, which of their files are ours, and the facts that rules ask about.

pub(crate) mod blob;
mod cache;
mod clock;
mod declared;
pub(crate) mod ebuilds;
mod error;
mod facts;
pub(crate) mod files;
pub(crate) mod flags;
pub(crate) mod git;
pub(crate) mod herds;
pub(crate) mod history;
mod implicit_flags;
mod layout;
pub(crate) mod listing;
pub(crate) mod locate;
mod masters;
pub(crate) mod members;
pub(crate) mod moves;
mod notes;
mod packages;
mod portage;
pub(crate) mod profile_files;
pub(crate) mod projects;
pub(crate) mod search;
pub(crate) mod since;
pub(crate) mod store;
pub(crate) mod tables;
pub(crate) mod target;
pub(crate) mod tree;
pub(crate) mod walk;

pub(crate) use declared::{DeclaredFacts, Fact};
pub(crate) use error::FactsError;
pub(crate) use facts::{Facts, Sources};
pub(crate) use layout::Repository;
use notes::Notes;
