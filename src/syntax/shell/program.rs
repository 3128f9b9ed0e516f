//! A whole script, parsed.

use foldhash::HashMap;

use super::cursor::Parser;
use super::tree::{Effects, ShellCommand};

/// A script's commands, and what each of its functions may do.
#[derive(Debug, Default)]
pub(crate) struct Program {
    pub(crate) commands: Vec<ShellCommand>,
    pub(crate) functions: HashMap<String, Effects>,
    /// The variables that `${NAME:=value}` may set in a place that is not evaluated, such as a here-document.
    pub(crate) untracked: Vec<String>,
}

/// `None` if `source` is not valid bash, uses syntax that this parser does not support, or exceeds a limit.
pub(crate) fn parse(source: &str) -> Option<Program> {
    // For bash, a carriage return is part of a word, which the author never intends.
    if memchr::memchr2(b'\0', b'\r', source.as_bytes()).is_some() {
        return None;
    }
    let mut parser = Parser::new(source);
    let commands = parser.list()?;
    parser.rest().is_empty().then_some(Program {
        commands,
        functions: parser.functions,
        untracked: parser.untracked,
    })
}
