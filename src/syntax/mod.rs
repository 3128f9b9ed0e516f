//! Parsers. They know nothing of rules or repositories, and never touch the disk.

pub(crate) mod address;
pub(crate) mod atom;
pub(crate) mod conf;
pub(crate) mod conflict;
pub(crate) mod ebuild;
pub(crate) mod encoding;
pub(crate) mod maintainer;
pub(crate) mod make_defaults;
pub(crate) mod manifest;
pub(crate) mod mask;
pub(crate) mod orphan;
pub(crate) mod position;
pub(crate) mod references;
pub(crate) mod shell;
pub(crate) mod updates;
pub(crate) mod version;
pub(crate) mod xml;

use std::borrow::Cow;

pub(crate) use position::Span;

use crate::messages::Message;

/// Why a text cannot be read, and where.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct SyntaxError {
    pub offset: usize,
    pub message: Message,
    /// Whether this is an error even in a kind of file whose other syntax errors are only warnings.
    pub is_always_error: bool,
}

impl SyntaxError {
    pub(crate) fn new(offset: usize, message: impl Into<Message>) -> Self {
        Self {
            offset,
            message: message.into(),
            is_always_error: false,
        }
    }

    pub(crate) fn always_error(self) -> Self {
        Self {
            is_always_error: true,
            ..self
        }
    }

    pub(crate) fn help(self, help: impl Into<Cow<'static, str>>) -> Self {
        Self {
            message: self.message.help(help),
            ..self
        }
    }
}

pub(crate) const BOM: &str = "\u{feff}";

/// This character comes along with text that is pasted from a web page, and looks like a space.
pub(crate) const NO_BREAK_SPACE: char = '\u{a0}';

/// Where the text starts, after any byte order mark.
pub(crate) fn after_bom(text: &str) -> usize {
    if text.starts_with(BOM) { BOM.len() } else { 0 }
}

pub(crate) fn misplaced_bom(offset: usize) -> SyntaxError {
    let problem = "there is a byte order mark here, which is allowed only at the start of the file";
    SyntaxError::new(offset, problem).help("delete the byte order mark")
}

/// The first line end in `text`.
pub(crate) fn newline_of(text: &str) -> Option<&'static str> {
    let at = memchr::memchr2(b'\n', b'\r', text.as_bytes())?;
    Some(match text.as_bytes()[at..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    })
}
