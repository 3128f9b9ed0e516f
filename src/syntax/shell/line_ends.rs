//! The line ends that bash can read.

use crate::syntax::SyntaxError;

/// Rejects a file whose lines end in a carriage return alone. To bash, such a file is one line, and everything after
/// its first `#` is a comment.
pub(crate) fn require_line_feeds(text: &str) -> Result<(), SyntaxError> {
    match text.trim_end().find('\r') {
        Some(offset) if !text.contains('\n') => Err(SyntaxError::new(
            offset,
            "the lines end in a carriage return (CR) without an LF, so bash reads the file as one line",
        )
        .help("save the file with LF line ends")),
        _ => Ok(()),
    }
}
