//! `package.mask`: its lines and entries, and the grammar of an entry's comment.

pub mod author;
pub mod bugs;
pub mod date;
pub mod prose;
pub mod removal;
mod tree;

pub use tree::{Entry, HEADER, Line, LineKind, MaskFile, parse};

/// It comes along with text that is pasted from a web page, and looks like a space.
pub const NO_BREAK_SPACE: char = '\u{a0}';
