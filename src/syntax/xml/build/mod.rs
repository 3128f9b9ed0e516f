//! Builds the tree from xmlparser's tokens, with the well-formedness checks that a tokenizer lacks.

mod shortcut;

use std::collections::HashSet;

use xmlparser::{ElementEnd, StrSpan, Token, Tokenizer};

use super::explain::{MISPLACED_DECLARATION, explain};
use super::text::{self, Reference};
use super::tree::{Attribute, Document, Kind, NodeData, Small};
use super::{MAX_DEPTH, declaration, doctype};
use crate::syntax::position::line_of;
use crate::syntax::{Span, SyntaxError, after_bom};

pub const BARE_AMPERSAND: &str = "`&` starts no reference; write `&amp;`";

/// Parses well-formed XML 1.0. White space before the declaration is tolerated.
pub fn parse(source: &str) -> Result<Document<'_>, SyntaxError> {
    let builder = Builder::run(source)?;
    match builder.bare_ampersands.first() {
        Some(&offset) => Err(SyntaxError::new(offset, BARE_AMPERSAND)),
        None => Ok(builder.document),
    }
}

/// The offsets of the bare `&`s in a text that has no other fault.
pub fn bare_ampersands(source: &str) -> Result<Vec<usize>, SyntaxError> {
    Ok(Builder::run(source)?.bare_ampersands)
}

struct Builder<'a> {
    document: Document<'a>,
    /// The element that is open, or 0 outside the root.
    open: usize,
    depth: usize,
    /// The last child of the open element, or that element if it has none yet.
    previous: usize,
    bare_ampersands: Vec<usize>,
}

impl<'a> Builder<'a> {
    fn run(source: &'a str) -> Result<Self, SyntaxError> {
        if source.len() >= Small::MAX {
            return Err(SyntaxError::new(0, "the file is too large"));
        }
        // A node takes about 12 bytes of a typical file.
        let nodes = Vec::with_capacity((source.len() / 12 + 8).min(1 << 14));
        let document = Document {
            source,
            doctype: None,
            nodes,
            attributes: Vec::with_capacity(8),
            root: 0,
        };
        let mut builder = Self {
            document,
            open: 0,
            depth: 0,
            previous: 0,
            bare_ampersands: Vec::new(),
        };
        let whole = Span::new(after_bom(source), source.len());
        builder.push(Kind::Document, whole, whole);

        let mut at = builder.prolog(whole.start)?;
        while at < source.len() {
            at = match builder.shortcut(at)? {
                Some(end) => end,
                None => builder.tokenize(at)?,
            };
        }
        builder.finish()?;
        Ok(builder)
    }

    /// Reads up to the end of the DOCTYPE, or else to the root.
    fn prolog(&mut self, mut at: usize) -> Result<usize, SyntaxError> {
        let source = self.document.source;
        let mut is_first = true;
        loop {
            let rest = source[at..].trim_start_matches(text::is_space);
            let start = source.len() - rest.len();
            if start > at {
                self.push_leaf(Kind::Space, Span::new(at, start));
            }
            if is_first && declaration::starts_with_declaration(rest.as_bytes()) {
                let message = r#"the XML declaration is malformed; write `<?xml version="1.0" encoding="UTF-8"?>`"#;
                at = start
                    + declaration::parse(rest.as_bytes())
                        .ok_or_else(|| SyntaxError::new(start, message))?
                        .length;
                self.push_leaf(Kind::Declaration, Span::new(start, at));
            } else if rest.starts_with("<!DOCTYPE") {
                let span = self
                    .document
                    .doctype
                    .insert(doctype::parse(source, start)?)
                    .span;
                self.push_leaf(Kind::Doctype, span);
                return Ok(span.end);
            } else if rest.starts_with("<!--") || rest.starts_with("<?") {
                at = self.tokenize(start)?;
            } else {
                return Ok(start);
            }
            is_first = false;
        }
    }

    /// Reads one token, or all those of a start tag, and gives the offset behind them.
    fn tokenize(&mut self, at: usize) -> Result<usize, SyntaxError> {
        let source = self.document.source;
        for token in Tokenizer::from_fragment(source, at..source.len()) {
            let token = token.map_err(|error| explain(error, source))?;
            self.token(token)?;
            if !matches!(token, Token::ElementStart { .. } | Token::Attribute { .. }) {
                return Ok(token.span().end());
            }
        }
        Ok(source.len())
    }

    fn token(&mut self, token: Token<'a>) -> Result<(), SyntaxError> {
        let source = self.document.source;
        let span = Span::from(token.span().range());
        match token {
            Token::ElementStart { .. } => self.start_element(span)?,
            Token::Attribute { local, value, .. } => {
                self.check_references(value)?;
                self.document.attributes.push(Attribute {
                    name: &source[span.start..local.end()],
                    raw: value.as_str(),
                    span,
                });
            }
            Token::ElementEnd {
                end: ElementEnd::Open,
                ..
            } => self.end_start_tag(span)?,
            Token::ElementEnd {
                end: ElementEnd::Empty,
                ..
            } => {
                self.end_start_tag(span)?;
                self.close(Span::at(span.end));
            }
            Token::ElementEnd {
                end: ElementEnd::Close(_, local),
                ..
            } => self.end_tag(&source[span.start + 2..local.end()], span)?,
            Token::Text { text } if text::is_all_space(&text) => self.push_leaf(Kind::Space, span),
            Token::Text { .. } | Token::Cdata { .. } if self.open == 0 => {
                let message = match self.document.root {
                    0 => "text stands before the root element; delete it, or make it a comment",
                    _ => "text stands after the root element; delete it, or make it a comment",
                };
                return Err(SyntaxError::new(
                    span.trim(source, text::is_space).start,
                    message,
                ));
            }
            Token::Text { text } => {
                self.check_references(text)?;
                self.push_leaf(Kind::Text, span);
            }
            Token::Cdata { text, .. } => self.push(Kind::Cdata, span, text.range().into()),
            Token::Comment { text, .. } => self.push(Kind::Comment, span, text.range().into()),
            Token::ProcessingInstruction {
                target, content, ..
            } => {
                if target.eq_ignore_ascii_case("xml") {
                    return Err(SyntaxError::new(span.start, MISPLACED_DECLARATION));
                }
                if content.is_some_and(|content| content.start() == target.end()) {
                    return Err(SyntaxError::new(
                        target.end(),
                        "white space is expected after a processing instruction's name",
                    ));
                }
                self.push_leaf(Kind::Instruction, span);
            }
            _ => {
                return Err(SyntaxError::new(
                    span.start,
                    "a declaration is not allowed here; delete it",
                ));
            }
        }
        Ok(())
    }

    fn push_leaf(&mut self, kind: Kind, span: Span) {
        self.push(kind, span, span);
    }

    fn push(&mut self, kind: Kind, span: Span, inner: Span) {
        let index = self.document.nodes.len();
        let no_attributes = Small::new(self.document.attributes.len());
        self.document.nodes.push(NodeData {
            kind,
            is_tidy: false,
            start: Small::new(span.start),
            end: Small::new(span.end),
            inner_start: Small::new(inner.start),
            inner_end: Small::new(inner.end),
            name: "",
            attributes: no_attributes..no_attributes,
            parent: Small::new(self.open),
            previous: Small::new(std::mem::replace(&mut self.previous, index)),
            subtree_end: Small::new(index + 1),
        });
    }

    fn start_element(&mut self, span: Span) -> Result<(), SyntaxError> {
        let name = &self.document.source[span.start + 1..span.end];
        let index = self.document.nodes.len();
        if self.open == 0 && std::mem::replace(&mut self.document.root, index) != 0 {
            return Err(SyntaxError::new(
                span.start,
                format!("`<{name}>` stands after the root element; move it inside, or delete it"),
            ));
        }
        if self.depth == MAX_DEPTH {
            return Err(SyntaxError::new(
                span.start,
                format!("elements are nested deeper than the limit of {MAX_DEPTH}"),
            ));
        }
        self.push(Kind::Element, span, span);
        self.document.nodes[index].name = name;
        (self.open, self.depth) = (index, self.depth + 1);
        Ok(())
    }

    fn end_start_tag(&mut self, bracket: Span) -> Result<(), SyntaxError> {
        let element = &mut self.document.nodes[self.open];
        element.inner_start = Small::new(bracket.end);
        element.attributes.end = Small::new(self.document.attributes.len());
        let repeated = match &self.document.attributes[element.attributes.start.get()..] {
            [] | [_] => None,
            [first, second] => Some(second).filter(|_| first.name == second.name),
            many => {
                let mut seen = HashSet::new();
                many.iter().find(|attribute| !seen.insert(attribute.name))
            }
        };
        repeated.map_or(Ok(()), |attribute| {
            Err(SyntaxError::new(
                attribute.span.start,
                format!(
                    "the attribute `{}` is given twice; keep one",
                    attribute.name
                ),
            ))
        })
    }

    fn end_tag(&mut self, name: &str, span: Span) -> Result<(), SyntaxError> {
        let open = &self.document.nodes[self.open];
        if self.open == 0 {
            return Err(SyntaxError::new(
                span.start,
                format!("`</{name}>` closes nothing; delete it"),
            ));
        }
        if open.name != name {
            let (opened, line) = (open.name, line_of(self.document.source, open.start.get()));
            let message = format!(
                "`</{name}>` closes `<{opened}>`, opened on line {line}; add `</{opened}>`, or correct one of the tags"
            );
            return Err(SyntaxError::new(span.start, message));
        }
        self.close(span);
        Ok(())
    }

    fn close(&mut self, end_tag: Span) {
        let subtree_end = self.document.nodes.len();
        let element = &mut self.document.nodes[self.open];
        [element.inner_end, element.end, element.subtree_end] =
            [end_tag.start, end_tag.end, subtree_end].map(Small::new);
        (self.previous, self.open, self.depth) = (self.open, element.parent.get(), self.depth - 1);
    }

    fn check_references(&mut self, raw: StrSpan) -> Result<(), SyntaxError> {
        for (at, reference) in text::references(raw.as_str()) {
            let offset = raw.start() + at;
            match reference {
                Reference::Bare => self.bare_ampersands.push(offset),
                Reference::Forbidden => {
                    return Err(SyntaxError::new(
                        offset,
                        "this reference is to no character that XML allows; correct it",
                    ));
                }
                Reference::Entity(name)
                    if !self
                        .document
                        .doctype
                        .as_ref()
                        .is_some_and(|doctype| doctype.entities.contains(name)) =>
                {
                    return Err(SyntaxError::new(
                        offset,
                        format!(
                            "the entity `&{name};` is not declared; write the character itself"
                        ),
                    ));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), SyntaxError> {
        let source = self.document.source;
        let end = source.trim_end_matches(text::is_space).len();
        if self.open != 0 {
            let open = &self.document.nodes[self.open];
            let (name, line) = (open.name, line_of(source, open.start.get()));
            return Err(SyntaxError::new(
                end,
                format!(
                    "the file ends before `<{name}>`, opened on line {line}, is closed; add `</{name}>`"
                ),
            ));
        }
        if self.document.root == 0 {
            let cause = if end <= after_bom(source) {
                "the file is empty"
            } else {
                "the file has no root element"
            };
            return Err(SyntaxError::new(
                end,
                format!("{cause}; it needs `<pkgmetadata>`, or `<catmetadata>` in a category"),
            ));
        }
        self.document.nodes[0].subtree_end = Small::new(self.document.nodes.len());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn faults_are_named_at_their_place() {
        let deep = "<a>".repeat(MAX_DEPTH + 1);
        for (source, place, cause) in [
            ("", "", "empty"),
            ("<!-- c -->", "", "no root"),
            ("<a>\n<b></a>", "</a>", "closes `<b>`, opened on line 2"),
            ("<a><b", "", "ends before `<b>`"),
            ("<a x='1' x='2'/>", "x='2'/>", "twice"),
            ("<a x='1' y='' x='2'/>", "x='2'/>", "twice"),
            ("<a x=1/>", "1/>", "quotes"),
            ("<a x='<'/>", "<'/>", "`&lt;`"),
            ("<a>b & c</a>", "& c</a>", "`&amp;`"),
            ("<a>&nbsp;</a>", "&nbsp;</a>", "not declared"),
            ("<a>&#0;</a>", "&#0;</a>", "no character"),
            ("<a>\u{1b}</a>", "\u{1b}</a>", "U+001B"),
            ("<a>1 < 2</a>", "< 2</a>", "`&lt;`"),
            ("<a><!-- b -- c --></a>", "-- c --></a>", "`--`"),
            ("<a/><b/>", "<b/>", "after the root"),
            ("<a/> b", "b", "after the root"),
            (
                "<!-- c --><?xml\tversion='1.0'?><a/>",
                "<?xml\tversion='1.0'?><a/>",
                "first thing",
            ),
            (
                "<?xml encoding='UTF-8'?><a/>",
                "<?xml encoding='UTF-8'?><a/>",
                "malformed",
            ),
            ("<!DOCTYPE a SYSTEM><a/>", "><a/>", "DOCTYPE"),
            (&deep, "<a>", "limit of 64"),
        ] {
            let error = parse(source).unwrap_err();
            assert!(error.message.contains(cause), "{source}: {}", error.message);
            assert_eq!(&source[error.offset..], place, "{source}");
        }
    }

    #[test]
    fn legal_oddities_are_accepted() {
        let subset = "<!DOCTYPE a [<!ENTITY % p ''>%p;<!ATTLIST a b CDATA '>'><!-- ] --><!ENTITY e 'x'>]><a>&e;</a>";
        assert!(parse(subset).unwrap().root().uses_entity());
        let document = parse(" <?xml\nversion = '1.0'?><a/>").unwrap();
        let kinds: Vec<_> = document.top().children().map(|node| node.kind()).collect();
        assert_eq!(kinds, [Kind::Space, Kind::Declaration, Kind::Element]);
    }
}
