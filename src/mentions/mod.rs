//! What names some packages, and what depends on them. This is the one answer that every command gets.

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
