//! The facts that rules and edits ask about: what a repository and its masters say.

mod cache;
mod clock;
mod code;
mod declared;
pub(crate) mod ebuilds;
mod eclasses;
mod error;
pub(crate) mod flags;
pub(crate) mod history;
pub(crate) mod moves;
mod notes;
mod on_demand;
mod packages;
mod paths;
pub(crate) mod reading;
mod repositories;
mod repository;
mod sources;
pub(crate) mod teams;

pub(crate) use declared::{DeclaredFacts, Fact};
pub(crate) use error::FactsError;
use notes::Notes;
pub(crate) use on_demand::Facts;
pub(crate) use repository::layout::Repository;
pub(crate) use sources::Sources;
