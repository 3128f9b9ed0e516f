//! Text for people: messages, safe printing, suggestions, comparing and sorting.

pub(crate) mod compare;
mod message;
pub(crate) mod printable;
mod sorting;
pub(crate) mod suggest;

pub(crate) use message::{Message, shorten};
pub(crate) use sorting::StableSort;
