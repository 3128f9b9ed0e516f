//! Splits a text into tokens, and continues where a strict tokenizer would stop.

use super::tags::{self, EndTag, Flaw, StartTag};
use crate::syntax::xml::doctype;
use crate::syntax::xml::text::{self, Escape};
use crate::syntax::{Span, after_bom};

pub(crate) enum TokenKind<'a> {
    Space,
    Comment,
    /// The declaration, the DOCTYPE or a processing instruction.
    Prolog,
    /// Text or CDATA.
    Text,
    Start(Box<StartTag<'a>>),
    End(EndTag<'a>),
}

pub(crate) struct Token<'a> {
    pub span: Span,
    pub kind: TokenKind<'a>,
}

/// A `<` that starts no tag.
#[derive(Clone, Copy)]
pub(crate) struct BareBracket {
    pub offset: usize,
    /// The offset of the matching `>`, as in `<https://example.org/>`.
    pub partner: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Scan<'a> {
    pub tokens: Vec<Token<'a>>,
    pub bare_ampersands: Vec<usize>,
    pub bare_brackets: Vec<BareBracket>,
}

/// `None` if a fault makes the rest of the text impossible to tokenize.
pub(crate) fn scan(source: &str) -> Option<Scan<'_>> {
    let mut scan = Scan::default();
    let mut at = after_bom(source);
    while at < source.len() {
        at = scan.read_token(source, at)?;
    }
    Some(scan)
}

impl<'a> Scan<'a> {
    /// Returns the offset after the token.
    fn read_token(&mut self, source: &'a str, at: usize) -> Option<usize> {
        let rest = &source[at..];
        let end_of = |opening: &str, closing: &str| {
            Some(at + opening.len() + rest[opening.len()..].find(closing)? + closing.len())
        };
        if rest.starts_with("<!--") {
            let end = end_of("<!--", "-->")?;
            // This comment lacks its `-->`: the `-->` that was found belongs to a later comment.
            if source[at + 1..end].contains("<!--") {
                return None;
            }
            return Some(self.push(TokenKind::Comment, at, end));
        }
        if rest.starts_with("<![CDATA[") {
            return Some(self.push(TokenKind::Text, at, end_of("<![CDATA[", "]]>")?));
        }
        if rest.starts_with("<!DOCTYPE") {
            let end = doctype::parse(source, at).ok()?.span.end;
            return Some(self.push(TokenKind::Prolog, at, end));
        }
        if rest.starts_with("<?") {
            return Some(self.push(TokenKind::Prolog, at, end_of("<?", "?>")?));
        }
        if rest.starts_with("<!") {
            return None;
        }
        let end = if rest.starts_with('<') {
            self.read_tag(source, at)?
        } else {
            self.read_text(source, at)
        };
        for (offset, reference) in text::references(&source[at..end]) {
            if reference == Escape::Bare {
                self.bare_ampersands.push(at + offset);
            }
        }
        Some(end)
    }

    fn read_tag(&mut self, source: &'a str, at: usize) -> Option<usize> {
        if let Some((tag, end)) = tags::end_tag(source, at) {
            return Some(self.push(TokenKind::End(tag), at, end));
        }
        if let Some((tag, end)) = tags::start_tag(source, at) {
            return Some(self.push(TokenKind::Start(Box::new(tag)), at, end));
        }
        if tags::is_meant_as_tag(&source[at..]) {
            return None;
        }
        let partner = partner_of_bracket(source, at);
        self.bare_brackets.push(BareBracket {
            offset: at,
            partner,
        });
        Some(self.push(TokenKind::Text, at, partner.unwrap_or(at) + 1))
    }

    /// Reads up to the next `<`, or through an end tag that lacks its `<`.
    fn read_text(&mut self, source: &'a str, at: usize) -> usize {
        for (offset, mark) in source[at..].match_indices(['<', '/']) {
            let found = at + offset;
            if mark == "<" {
                return self.push_text(source, at, found);
            }
            if let Some(name) = tags::name_before_bracket(&source[found + 1..]) {
                self.push_text(source, at, found);
                let tag = EndTag {
                    name,
                    flaw: Some(Flaw::NoOpeningBracket),
                };
                return self.push(TokenKind::End(tag), found, found + name.len() + "/>".len());
            }
        }
        self.push_text(source, at, source.len())
    }

    /// The white space at either end becomes a token of its own.
    fn push_text(&mut self, source: &str, start: usize, end: usize) -> usize {
        let words = Span::new(start, end).trim(source, text::is_space);
        self.push(TokenKind::Space, start, words.start);
        self.push(TokenKind::Text, words.start, words.end);
        self.push(TokenKind::Space, words.end, end)
    }

    fn push(&mut self, kind: TokenKind<'a>, start: usize, end: usize) -> usize {
        if start == end {
            return end;
        }
        if let Some(last) = self.tokens.last_mut()
            && matches!((&last.kind, &kind), (TokenKind::Text, TokenKind::Text))
        {
            last.span.end = end;
        } else {
            self.tokens.push(Token {
                span: Span::new(start, end),
                kind,
            });
        }
        end
    }
}

/// Finds the `>` that matches a bare `<`. The text between the brackets must start with a letter and not end in
/// a space: in `a <= b, c > d`, both brackets are comparison signs.
fn partner_of_bracket(source: &str, bracket: usize) -> Option<usize> {
    let rest = &source[bracket + 1..];
    if !rest.starts_with(char::is_alphabetic) {
        return None;
    }
    let length = rest.find(['<', '>', '\n'])?;
    let is_closed = rest[length..].starts_with('>') && !rest[..length].ends_with(' ');
    is_closed.then_some(bracket + 1 + length)
}
