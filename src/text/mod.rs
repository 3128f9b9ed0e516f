//! Text for people: messages, safe printing, suggestions and comparisons.

pub(crate) mod compare;
mod message;
pub(crate) mod printable;
pub(crate) mod suggest;

pub(crate) use message::{Message, shorten};
