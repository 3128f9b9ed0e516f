//! A tree of XML in which every byte of the source has a place.

mod build;
pub mod declaration;
mod doctype;
mod explain;
pub mod text;
mod tree;

pub use build::{bare_ampersands, parse};
pub use tree::{Attribute, Document, Kind, Node};

/// The deepest nesting of elements that is read.
pub const MAX_DEPTH: usize = 64;
