//! Why one side of a file cannot be compared.

use super::rows::{Effect, RowKind};
use crate::syntax::SyntaxError;
use crate::syntax::position::line_of;

/// The cause, with its line if it has one.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct ParseFailure(pub(super) String);

impl ParseFailure {
    pub(super) fn at(text: &str, error: &SyntaxError) -> Self {
        let line = line_of(text, error.offset);
        Self(format!("line {line}: {}", error.message.problem))
    }
}

/// The old and the new side, or the `unreadable` row if either has failed.
pub(super) fn both_sides<T>(sides: [Result<T, ParseFailure>; 2]) -> Result<[T; 2], Effect> {
    match sides {
        [Ok(old), Ok(new)] => Ok([old, new]),
        [Err(old), Ok(_)] => Err(RowKind::Unreadable.went(old.0)),
        [Ok(_), Err(new)] => Err(RowKind::Unreadable.came(new.0)),
        [Err(old), Err(new)] => Err(RowKind::Unreadable.changed(old.0, new.0)),
    }
}
