//! Text for people: messages, safe printing and suggestions.

mod command;
mod message;
pub(crate) mod printable;
pub(crate) mod suggest;

pub(crate) use command::SuggestedCommand;
pub(crate) use message::{Message, listed, shorten};
