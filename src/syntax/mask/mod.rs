//! `package.mask`: its lines and entries, and the grammar of an entry's comment.

pub(crate) mod author;
pub(crate) mod bugs;
pub(crate) mod date;
pub(crate) mod package_line;
pub(crate) mod prose;
pub(crate) mod removal;
mod tree;

pub(crate) use tree::{Entry, HEADER, Line, LineKind, MaskFile, parse, parse_sister};
