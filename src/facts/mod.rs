//! The facts that rules and edits ask about: what a repository and its masters say.

mod cache;
mod clock;
mod code;
mod declared;
pub(crate) mod ebuilds;
mod eclasses;
mod error;
pub(crate) mod flags;
pub(crate) mod herds;
pub(crate) mod history;
mod implicit_flags;
mod layout;
mod masters;
pub(crate) mod members;
pub(crate) mod moves;
mod notes;
mod on_demand;
mod packages;
mod paths;
mod portage;
mod profiles;
pub(crate) mod projects;
pub(crate) mod reading;
mod repositories;
mod sources;
pub(crate) mod tables;

pub(crate) use declared::{DeclaredFacts, Fact};
pub(crate) use error::FactsError;
pub(crate) use layout::Repository;
use notes::Notes;
pub(crate) use on_demand::Facts;
pub(crate) use sources::Sources;
