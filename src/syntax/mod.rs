//! Parsers. They know nothing of rules or repositories, and never touch the disk.

pub mod atom;
pub mod conf;
pub mod encoding;
pub mod manifest;
pub mod mask;
pub mod position;
pub mod updates;
pub mod version;
pub mod xml;

pub use position::Span;

/// Why a text cannot be read, and where.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SyntaxError {
    pub offset: usize,
    pub message: String,
}

impl SyntaxError {
    pub fn new(offset: usize, message: impl Into<String>) -> Self {
        Self {
            offset,
            message: message.into(),
        }
    }
}

pub const BOM: &str = "\u{feff}";

/// Where the text starts, behind any byte order mark.
pub fn after_bom(text: &str) -> usize {
    if text.starts_with(BOM) { BOM.len() } else { 0 }
}

/// The line end that a text uses first.
pub fn newline_of(text: &str) -> Option<&'static str> {
    let at = memchr::memchr2(b'\n', b'\r', text.as_bytes())?;
    Some(match text.as_bytes()[at..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    })
}
