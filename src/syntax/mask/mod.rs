//! `package.mask`: its lines and entries, and the grammar of an entry's comment.

pub(crate) mod author;
pub(crate) mod bugs;
pub(crate) mod date;
pub(crate) mod last_rites;
mod line;
pub(crate) mod notice;
pub(crate) mod package_line;
pub(crate) mod prose;
pub(crate) mod removal;
mod tree;

pub(crate) use line::{HEADER, Line, LineKind, WIDTH, Word, first_text};
pub(crate) use package_line::LineForm;
pub(crate) use tree::{Entry, MaskFile, parse, parse_sister};
