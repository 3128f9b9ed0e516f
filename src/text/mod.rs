//! Text for people: messages, safe printing and suggestions.

mod message;
pub(crate) mod printable;
pub(crate) mod suggest;

pub(crate) use message::{Message, shorten};
