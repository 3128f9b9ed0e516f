//! `package.mask`: its lines and entries, and the grammar of an entry's comment.

pub(crate) mod author;
pub(crate) mod bugs;
pub(crate) mod date;
pub(crate) mod prose;
pub(crate) mod removal;
mod tree;

pub(crate) use tree::{Entry, HEADER, Line, LineKind, MaskFile, parse};

/// It comes along with text that is pasted from a web page, and looks like a space.
pub(crate) const NO_BREAK_SPACE: char = '\u{a0}';
