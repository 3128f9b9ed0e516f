//! A fault in the syntax of a file, with its repair.

use crate::fix::Edit;
use crate::messages::Message;
use crate::syntax::Span;

#[derive(Clone)]
pub(crate) struct SyntaxFault {
    pub(crate) offset: usize,
    pub(crate) message: Message,
    /// What the edits do, in the imperative.
    pub(crate) effect: String,
    pub(crate) edits: Vec<Edit>,
}

pub(crate) fn escape_opening(offset: usize) -> Edit {
    Edit::replace(Span::new(offset, offset + 1), "&lt;")
}
