//! Parses bash, as far as ebuilds and eclasses use it. Nothing here evaluates or runs anything.

mod builtin_effects;
mod commands;
mod conditions;
mod cursor;
mod effects;
mod tree;
mod words;

pub(crate) use builtin_effects::OUTPUT;
pub(crate) use effects::{Assigned, Effects, Jump, PossibleAssignment, Reach};
use foldhash::HashMap;
pub(crate) use tree::*;

/// A script's commands, and what each of its functions may do.
#[derive(Debug, Default)]
pub(crate) struct Script {
    pub(crate) commands: Vec<Command>,
    pub(crate) functions: HashMap<String, Effects>,
    /// The variables that `${NAME:=value}` may set in a place that is not followed, such as a
    /// here-document.
    pub(crate) untracked: Vec<String>,
}

/// `None` if it is not valid bash, or beyond this parser or its limits.
pub(crate) fn parse(source: &str) -> Option<Script> {
    // For bash, a carriage return is part of a word, which no author means.
    if memchr::memchr2(b'\0', b'\r', source.as_bytes()).is_some() {
        return None;
    }
    let mut parser = cursor::Parser::new(source);
    let commands = parser.list()?;
    parser.rest().is_empty().then_some(Script {
        commands,
        functions: parser.functions,
        untracked: parser.untracked,
    })
}

pub(crate) fn is_name(text: &str) -> bool {
    !text.is_empty() && leading_name(text) == text
}

/// The variable's name that a text starts with; empty if there is none.
pub(crate) fn leading_name(text: &str) -> &str {
    if text.starts_with(|first: char| first.is_ascii_digit()) {
        return "";
    }
    let length = text
        .bytes()
        .take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
        .count();
    &text[..length]
}

/// The length of the `$NAME`, `${…}` or `$(…)` that a text starts with; 0 if there is none.
pub(crate) fn expansion_length(text: &str) -> usize {
    const LONGEST: usize = 300;
    let (opening, closing) = match text.as_bytes() {
        [b'$', b'{', ..] => (b'{', b'}'),
        [b'$', b'(', ..] => (b'(', b')'),
        [b'$', ..] => return 1 + leading_name(&text[1..]).len(),
        _ => return 0,
    };
    let mut depth = 0;
    for (index, byte) in text.bytes().enumerate().take(LONGEST).skip(1) {
        depth += usize::from(byte == opening);
        depth -= usize::from(byte == closing);
        if depth == 0 {
            return index + 1;
        }
    }
    1
}
