//! Text for people: messages, safe printing and suggestions.

mod command;
mod message;
pub(crate) mod printable;
mod refusal;
pub(crate) mod suggest;
mod wrap;

pub(crate) use command::SuggestedCommand;
pub(crate) use message::{Message, listed, shorten};
pub(crate) use refusal::{ListedRefusal, PlacedReason};
pub(crate) use wrap::{wrapped, wrapped_message};
