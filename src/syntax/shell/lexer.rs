//! What each part of a script is: a comment, a message, the operand of a command, and so on. Unlike
//! the parser, the lexer keeps offsets, looks into functions, and accepts any text.

use super::names::leading_name;
use crate::syntax::Span;

const MESSAGE_COMMANDS: [&str; 12] = [
    "debug-print",
    "die",
    "ebegin",
    "eend",
    "eerror",
    "einfo",
    "einfon",
    "elog",
    "eqawarn",
    "ewarn",
    "ewarnn",
    "optfeature_header",
];
const QUERY_COMMANDS: [&str; 5] = [
    "best_version",
    "built_with_use",
    "has_version",
    "optfeature",
    "python_has_version",
];
#[rustfmt::skip]
const FILE_COMMANDS: [&str; 24] = [
    "cd", "chmod", "cp", "docinto", "dodir", "dodoc", "doexe", "doins", "dosym", "eapply", "exeinto", "find",
    "fowners", "fperms", "insinto", "into", "keepdir", "ln", "mkdir", "mv", "pushd", "rm", "rmdir", "touch",
];
/// After these words, a command or an assignment is still to come.
#[rustfmt::skip]
const OPENINGS: [&str; 15] = [
    "!", "{", "declare", "do", "elif", "else", "export", "if", "local", "nonfatal", "readonly", "then", "time", "until", "while",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Code,
    Comment,
    Message,
    /// A here-document.
    Document,
    Query,
    FileName,
    /// An argument of a command that is inside a function and is not known to take packages.
    Operand,
}

impl Role {
    /// Whether the text is for people to read.
    pub(crate) fn is_prose(self) -> bool {
        matches!(self, Self::Comment | Self::Message | Self::Document)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct LexerState {
    pub(crate) role: Role,
    /// Whether `$` expands here. In single quotes, for example, it does not.
    pub(crate) expands: bool,
}

pub(crate) struct Lexed {
    /// The offsets at which the state changes, in order.
    changes: Vec<(usize, LexerState)>,
    /// The offsets after each line break that ends a command.
    command_ends: Vec<usize>,
    /// The top-level words. A word includes all the text inside the quotes and brackets that it opens.
    pub(crate) words: Vec<Span>,
    /// Whether each quote and bracket is closed. If not, the states may be wrong.
    pub(crate) is_balanced: bool,
}

/// A line of code, including its line break and any continuation lines.
pub(crate) struct ScriptCommand<'a> {
    pub(crate) span: Span,
    pub(crate) first_word: &'a str,
    pub(crate) is_indented: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Nesting {
    Program,
    Parentheses,
    Backquotes,
    DoubleQuotes,
    Array,
}

#[derive(Clone, Copy)]
struct Frame {
    nesting: Nesting,
    role: Role,
    /// The role of any command in this frame that has no special role.
    default_role: Role,
    has_command: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum FunctionState {
    Outside,
    /// The function's name has been read.
    Head,
    Body {
        open_braces: usize,
    },
}

struct PendingDocument<'a> {
    delimiter: &'a str,
    expands: bool,
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    frame: Frame,
    outer_frames: Vec<Frame>,
    is_in_word: bool,
    /// The start of the current word, which will be added to [`Lexed::words`].
    word_start: Option<usize>,
    here_documents: Vec<PendingDocument<'a>>,
    function: FunctionState,
    result: Lexed,
}

impl Lexed {
    pub(crate) fn of(text: &str) -> Self {
        let mut scanner = Scanner {
            text,
            at: 0,
            frame: Frame {
                nesting: Nesting::Program,
                role: Role::Code,
                default_role: Role::Code,
                has_command: false,
            },
            outer_frames: Vec::new(),
            is_in_word: false,
            word_start: None,
            here_documents: Vec::new(),
            function: FunctionState::Outside,
            result: Self {
                changes: Vec::new(),
                command_ends: Vec::new(),
                words: Vec::new(),
                is_balanced: true,
            },
        };
        while let Some(&byte) = text.as_bytes().get(scanner.at) {
            scanner.step(byte);
        }
        scanner.end_word();
        scanner.result.command_ends.push(text.len());
        scanner.result.is_balanced &= scanner.outer_frames.is_empty();
        scanner.result
    }

    /// The text cut after each line break that ends a command. Pieces without a word are left out.
    pub(crate) fn command_lines<'t>(&self, text: &'t str) -> Vec<ScriptCommand<'t>> {
        let mut lines = Vec::new();
        let mut start = 0;
        for &end in &self.command_ends {
            let earlier_words = self.words.partition_point(|word| word.start < start);
            if let Some(word) = self
                .words
                .get(earlier_words)
                .filter(|word| word.start < end)
            {
                lines.push(ScriptCommand {
                    span: Span::new(start, end),
                    first_word: word.of(text),
                    is_indented: word.start > start,
                });
            }
            start = end;
        }
        lines
    }

    /// The parts of the text between its comments, or the whole text if its quotes or brackets are unbalanced.
    pub(crate) fn without_comments<'t>(&self, text: &'t str) -> Vec<&'t str> {
        if !self.is_balanced {
            return vec![text];
        }
        let mut parts = Vec::new();
        let mut code_start = Some(0);
        for &(offset, state) in &self.changes {
            if state.role != Role::Comment {
                code_start.get_or_insert(offset);
            } else if let Some(start) = code_start.take() {
                parts.extend(text.get(start..offset));
            }
        }
        parts.extend(code_start.and_then(|start| text.get(start..)));
        parts
    }

    pub(crate) fn at(&self, offset: usize) -> LexerState {
        let count = self.changes.partition_point(|&(start, _)| start <= offset);
        self.changes[..count].last().map_or(
            LexerState {
                role: Role::Code,
                expands: true,
            },
            |&(_, state)| state,
        )
    }
}

/// Whether a command is named like `python_gen_cond_dep` or `ruby_add_rdepend`.
fn takes_packages(command: &str) -> bool {
    ["_dep", "_deps", "depend", "_has_version"]
        .iter()
        .any(|ending| command.ends_with(ending))
}

fn separates_words(byte: u8) -> bool {
    matches!(
        byte,
        b' ' | b'\t' | b'\r' | b'\n' | b';' | b'&' | b'|' | b'(' | b')'
    )
}

fn is_ordinary(byte: u8) -> bool {
    !separates_words(byte) && !matches!(byte, b'\\' | b'$' | b'`' | b'"' | b'\'' | b'<')
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        self.text.get(self.at..).unwrap_or_default()
    }

    /// Advances by `length` bytes, and records their state.
    fn pass(&mut self, length: usize, role: Role, expands: bool) {
        let state = LexerState { role, expands };
        if self
            .result
            .changes
            .last()
            .is_none_or(|&(_, last)| last != state)
        {
            self.result.changes.push((self.at, state));
        }
        self.at += length;
    }

    fn pass_plain(&mut self, length: usize) {
        self.pass(length, self.frame.role, true);
    }

    /// Advances over one byte, and over the following bytes that have no special meaning to the shell.
    fn pass_ordinary(&mut self) {
        let following = self.text.as_bytes().iter().skip(self.at + 1);
        let count = following.take_while(|&&byte| is_ordinary(byte)).count();
        self.pass_plain(1 + count);
    }

    fn open(&mut self, nesting: Nesting, length: usize) {
        self.pass_plain(length);
        self.outer_frames.push(self.frame);
        self.frame.nesting = nesting;
        self.is_in_word = nesting == Nesting::DoubleQuotes;
        if matches!(nesting, Nesting::Parentheses | Nesting::Backquotes) {
            self.frame.default_role = if self.frame.role == Role::Message {
                Role::Message
            } else {
                Role::Code
            };
            self.frame.has_command = false;
        }
    }

    fn close(&mut self) {
        let ends_function_head = self.text.as_bytes()[..self.at].ends_with(b"(")
            && self.frame.nesting == Nesting::Parentheses;
        self.pass_plain(1);
        self.frame = self.outer_frames.pop().unwrap_or(self.frame);
        self.frame.has_command &= !ends_function_head;
        if ends_function_head && self.function == FunctionState::Outside {
            self.function = FunctionState::Head;
        }
        self.is_in_word = !ends_function_head;
    }

    fn step(&mut self, byte: u8) {
        let nesting = self.frame.nesting;
        let is_separator = separates_words(byte) || self.rest().starts_with("\\\n");
        if nesting != Nesting::DoubleQuotes && !self.is_in_word && !is_separator {
            if byte == b'#' {
                return self.pass(
                    self.rest().find('\n').unwrap_or(self.rest().len()),
                    Role::Comment,
                    false,
                );
            }
            self.start_word();
        }
        match byte {
            b'\\' => self.pass(2, self.frame.role, false),
            b'$' if self.rest().starts_with("$(") => self.open(Nesting::Parentheses, 2),
            b'`' if nesting == Nesting::Backquotes => self.close(),
            b'`' => self.open(Nesting::Backquotes, 1),
            b'"' if nesting == Nesting::DoubleQuotes => self.close(),
            _ if nesting == Nesting::DoubleQuotes => self.pass_ordinary(),
            b'"' => self.open(Nesting::DoubleQuotes, 1),
            b'\'' => self.pass_single_quoted(),
            b'(' if self.text.as_bytes()[..self.at].ends_with(b"=") => self.open(Nesting::Array, 1),
            b'(' => self.open(Nesting::Parentheses, 1),
            b')' if matches!(nesting, Nesting::Parentheses | Nesting::Array) => self.close(),
            b'<' if self.rest().starts_with("<<") => self.start_here_document(),
            _ if is_separator => self.pass_separator(byte),
            _ => self.pass_ordinary(),
        }
    }

    fn end_word(&mut self) {
        if let Some(start) = self.word_start.take() {
            let end = self.at.min(self.text.len());
            self.result.words.push(Span::new(start, end));
        }
    }

    fn start_word(&mut self) {
        self.is_in_word = true;
        if self.outer_frames.is_empty() {
            self.word_start.get_or_insert(self.at);
        }
        if self.function == FunctionState::Head && self.rest().starts_with('{') {
            self.frame.has_command = false;
        }
        if self.frame.has_command || self.frame.nesting == Nesting::Array {
            return;
        }
        let rest = self.rest();
        let name = leading_name(rest);
        let is_assignment =
            !name.is_empty() && rest[name.len()..].trim_start_matches('+').starts_with('=');
        let word = &rest[..rest.bytes().position(separates_words).unwrap_or(rest.len())];
        self.follow_functions(word);
        self.frame.role = if is_assignment {
            match name {
                "DESCRIPTION" | "DOC_CONTENTS" => Role::Message,
                "DOCS" | "HTML_DOCS" | "PATCHES" | "S" => Role::FileName,
                _ => self.frame.default_role,
            }
        } else if MESSAGE_COMMANDS.contains(&word) {
            Role::Message
        } else if QUERY_COMMANDS.contains(&word) {
            Role::Query
        } else if FILE_COMMANDS.contains(&word) {
            Role::FileName
        } else if self.function != FunctionState::Outside
            && self.frame.default_role == Role::Code
            && !takes_packages(word)
        {
            Role::Operand
        } else {
            self.frame.default_role
        };
        self.frame.has_command =
            !is_assignment && !OPENINGS.contains(&word) && !word.starts_with('-');
    }

    /// Call this with the first word of each command.
    fn follow_functions(&mut self, word: &str) {
        use FunctionState::{Body, Head, Outside};
        self.function = match (self.function, word) {
            (Outside, "function") => Head,
            (Head, "{") => Body { open_braces: 1 },
            (Body { open_braces }, "{") => Body {
                open_braces: open_braces + 1,
            },
            (Body { open_braces: 1 }, "}") => Outside,
            (Body { open_braces }, "}") => Body {
                open_braces: open_braces - 1,
            },
            (state, _) => state,
        };
    }

    fn pass_separator(&mut self, byte: u8) {
        // The `&` of `>&2` ends no command.
        let is_redirection = byte == b'&' && self.text.as_bytes()[..self.at].ends_with(b">");
        if self.outer_frames.is_empty() {
            self.end_word();
        }
        self.pass_plain(1);
        self.is_in_word = false;
        if b"\n;&|)".contains(&byte) && !is_redirection && self.frame.nesting != Nesting::Array {
            self.frame.has_command = false;
        }
        if byte == b'\n' {
            for document in std::mem::take(&mut self.here_documents) {
                self.pass_here_document(&document);
            }
            if self.outer_frames.is_empty() {
                self.result.command_ends.push(self.at);
            }
        }
    }

    fn pass_single_quoted(&mut self) {
        let has_escapes = self.text.as_bytes()[..self.at].ends_with(b"$");
        let bytes = self.rest().as_bytes();
        let mut length = 1;
        while bytes.get(length).is_some_and(|&byte| byte != b'\'') {
            length += if has_escapes && bytes[length] == b'\\' {
                2
            } else {
                1
            };
        }
        self.result.is_balanced &= length < bytes.len();
        self.pass(length + 1, self.frame.role, false);
    }

    fn start_here_document(&mut self) {
        if self.rest().starts_with("<<<") {
            return self.pass_plain(3);
        }
        let operand = self.rest()[2..]
            .trim_start_matches('-')
            .trim_start_matches([' ', '\t']);
        let unquoted = operand.trim_start_matches(['"', '\'', '\\']);
        // In `1 << 2`, `<<` is a shift and starts no here-document.
        if !leading_name(unquoted).is_empty() {
            let delimiter = unquoted
                .split([
                    ' ', '\t', '\r', '\n', ';', '&', '|', '<', '>', ')', '"', '\'',
                ])
                .next()
                .unwrap_or_default();
            self.here_documents.push(PendingDocument {
                delimiter,
                expands: unquoted.len() == operand.len(),
            });
        }
        self.pass_plain(2);
    }

    fn pass_here_document(&mut self, document: &PendingDocument) {
        for line in self.rest().split_inclusive('\n') {
            self.pass(line.len(), Role::Document, document.expands);
            if line.trim() == document.delimiter {
                return;
            }
        }
        self.result.is_balanced = false;
    }
}
