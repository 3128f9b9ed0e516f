//! Finds the places that name given packages, and which of them are dependencies. Every command uses this search.

mod code_words;
pub(crate) mod elsewhere;
mod links;
mod mention;
pub(crate) mod reading;
mod search;
mod unwritten;
mod wanted;
mod written;

pub(crate) use links::SymbolicLink;
pub(crate) use mention::{Mention, MentionForm, Need};
pub(crate) use search::Mentions;
