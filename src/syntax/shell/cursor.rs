//! The parser's place in the text, and what it skips: blanks, comments and here-documents.

use foldhash::HashMap;

use super::{Effects, leading_name};

/// This is far deeper than any real script, and shallow enough for the stack.
const MAX_DEPTH: usize = 48;

pub(super) struct HereDocument {
    pub(crate) delimiter: String,
    pub(crate) strips_tabs: bool,
}

pub(super) struct Parser<'a> {
    source: &'a str,
    at: usize,
    depth: usize,
    /// The here-documents whose bodies start on the next line.
    pub(crate) here_documents: Vec<HereDocument>,
    pub(crate) functions: HashMap<String, Effects>,
    pub(crate) untracked: Vec<String>,
}

/// Whether the byte ends a word.
pub(super) fn is_delimiter(byte: u8) -> bool {
    matches!(
        byte,
        b' ' | b'\t' | b'\n' | b';' | b'&' | b'|' | b'<' | b'>' | b'(' | b')'
    )
}

impl<'a> Parser<'a> {
    pub(crate) fn new(source: &'a str) -> Self {
        Self {
            source,
            at: 0,
            depth: 0,
            here_documents: Vec::new(),
            functions: HashMap::default(),
            untracked: Vec::new(),
        }
    }

    pub(crate) fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    pub(super) fn offset(&self) -> usize {
        self.at
    }

    pub(crate) fn peek(&self) -> Option<u8> {
        self.source.as_bytes().get(self.at).copied()
    }

    pub(crate) fn take(&mut self, length: usize) -> &'a str {
        let taken = &self.rest()[..length];
        self.at += length;
        taken
    }

    /// Takes the text up to the first byte for which `stops` is true. `stops` must be true only for ASCII bytes.
    pub(crate) fn take_until(&mut self, stops: impl Fn(u8) -> bool) -> &'a str {
        let rest = self.rest();
        self.take(rest.bytes().position(stops).unwrap_or(rest.len()))
    }

    pub(crate) fn take_character(&mut self) -> Option<&'a str> {
        let character = self.rest().chars().next()?;
        Some(self.take(character.len_utf8()))
    }

    pub(crate) fn eat(&mut self, text: &str) -> bool {
        let is_there = self.rest().starts_with(text);
        if is_there {
            self.at += text.len();
        }
        is_there
    }

    pub(crate) fn expect(&mut self, text: &str) -> Option<()> {
        self.eat(text).then_some(())
    }

    /// The next word as it is written, if it is short enough to be a keyword.
    pub(crate) fn peek_keyword(&self) -> &'a str {
        let rest = self.rest();
        match rest
            .bytes()
            .take("function".len() + 1)
            .position(is_delimiter)
        {
            Some(length) => &rest[..length],
            None if rest.len() <= "function".len() => rest,
            None => "",
        }
    }

    pub(crate) fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.peek_keyword() == keyword && self.eat(keyword)
    }

    pub(crate) fn expect_keyword(&mut self, keyword: &str) -> Option<()> {
        self.eat_keyword(keyword).then_some(())
    }

    /// Skips to the next word or the line's end.
    pub(crate) fn skip_blanks(&mut self) {
        loop {
            self.take_until(|byte| !matches!(byte, b' ' | b'\t'));
            if self.peek() != Some(b'\\') || !self.eat("\\\n") {
                break;
            }
        }
        if self.peek() == Some(b'#') {
            self.take_line();
        }
    }

    /// Skips to the next word, on any line.
    pub(crate) fn skip_lines(&mut self) {
        self.skip_blanks();
        while self.eat("\n") {
            for document in std::mem::take(&mut self.here_documents) {
                self.skip_here_document(&document);
            }
            self.skip_blanks();
        }
    }

    fn take_line(&mut self) -> &'a str {
        let rest = self.rest();
        self.take(memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len()))
    }

    fn skip_here_document(&mut self, document: &HereDocument) {
        loop {
            let start = self.at;
            let mut line = self.take_line();
            self.skip_effects_since(start);
            if document.strips_tabs {
                line = line.trim_start_matches('\t');
            }
            if !self.eat("\n") || line == document.delimiter {
                return;
            }
        }
    }

    /// Call this after text whose expansions are dropped. It adds the variable of each `${NAME:=…}` to `untracked`.
    pub(crate) fn skip_effects_since(&mut self, start: usize) {
        for expansion in self.source[start..self.at].split("${").skip(1) {
            let name = leading_name(expansion);
            if expansion[name.len()..]
                .trim_start_matches(':')
                .starts_with('=')
            {
                self.untracked.push(name.into());
            }
        }
    }

    /// Call this after an `opening` bracket. Returns the text up to the matching `closing` bracket, and skips both.
    pub(crate) fn take_balanced(&mut self, opening: u8, closing: u8) -> Option<&'a str> {
        let mut depth = 1;
        for (length, byte) in self.rest().bytes().enumerate() {
            depth += usize::from(byte == opening);
            depth -= usize::from(byte == closing);
            if depth == 0 {
                let start = self.at;
                let inner = self.take(length);
                self.skip_effects_since(start);
                self.take(1);
                return Some(inner);
            }
        }
        None
    }

    /// Call this before parsing anything that can nest, and [`Self::leave`] afterwards.
    pub(crate) fn enter(&mut self) -> Option<()> {
        self.depth += 1;
        (self.depth <= MAX_DEPTH).then_some(())
    }

    pub(crate) fn leave(&mut self) {
        self.depth -= 1;
    }
}
