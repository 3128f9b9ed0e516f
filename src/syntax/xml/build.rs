//! Builds the tree from xmlparser's tokens, with the well-formedness checks that a tokenizer lacks.

use foldhash::HashSet;
use xmlparser::{ElementEnd, StrSpan, Token, Tokenizer};

use super::explain::{explain, misplaced_declaration};
use super::text::{self, Escape};
use super::tree::{Attribute, Document, Kind, NodeData, Small};
use super::{DECLARATION, MAX_DEPTH, declaration, doctype};
use crate::syntax::position::line_of;
use crate::syntax::{Span, SyntaxError, after_bom};

pub(crate) fn bare_ampersand_error(offset: usize) -> SyntaxError {
    SyntaxError::new(
        offset,
        "this `&` does not start an entity or a character reference",
    )
    .help("write `&amp;`")
}

/// Parses a `metadata.xml` that is well-formed XML 1.0. White space before the declaration is
/// tolerated.
pub(crate) fn parse(source: &str) -> Result<Document<'_>, SyntaxError> {
    parse_expecting(source, "`<pkgmetadata>`, or `<catmetadata>` in a category")
}

/// Parses any XML file. `root` names the expected root, for the advice on a file that has none.
pub(crate) fn parse_expecting<'a>(
    source: &'a str,
    root: &str,
) -> Result<Document<'a>, SyntaxError> {
    let document = Builder::run(source)?.document;
    if document.root != 0 {
        return Ok(document);
    }
    let end = source.trim_end_matches(text::is_space).len();
    let problem = if end <= after_bom(source) {
        "the file is empty"
    } else {
        "the file has no root element"
    };
    Err(SyntaxError::new(end, problem).help(format!("add the root element {root}")))
}

struct Builder<'a> {
    document: Document<'a>,
    /// The element that is open, or 0 outside the root.
    open: usize,
    depth: usize,
    /// The last child of the open element, or that element if it has none yet.
    previous: usize,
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
        };
        let whole = Span::new(after_bom(source), source.len());
        builder.push(Kind::Document, whole, whole);

        let prolog_end = builder.prolog(whole.start)?;
        for token in Tokenizer::from_fragment(source, prolog_end..source.len()) {
            builder.token(token.map_err(|error| explain(error, source))?)?;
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
                let Some(parsed) = declaration::parse(rest.as_bytes()) else {
                    let error = SyntaxError::new(start, "the XML declaration is malformed");
                    return Err(error.help(format!("write `{DECLARATION}`")));
                };
                at = start + parsed.length;
                self.push_leaf(Kind::Declaration, Span::new(start, at));
            } else if rest.starts_with("<!DOCTYPE") {
                let doctype = doctype::parse(source, start)?;
                let span = doctype.span;
                self.document.doctype = Some(doctype);
                self.push_leaf(Kind::Doctype, span);
                return Ok(span.end);
            } else if rest.starts_with("<!--") || rest.starts_with("<?") {
                at = self.comment_or_instruction(start)?;
            } else {
                return Ok(start);
            }
            is_first = false;
        }
    }

    /// Reads a comment or a processing instruction before the DOCTYPE, and returns the offset after it.
    /// The main tokenizer cannot read these, because it cannot skip a DOCTYPE.
    fn comment_or_instruction(&mut self, at: usize) -> Result<usize, SyntaxError> {
        let source = self.document.source;
        let Some(token) = Tokenizer::from_fragment(source, at..source.len()).next() else {
            return Ok(source.len());
        };
        let token = token.map_err(|error| explain(error, source))?;
        self.token(token)?;
        Ok(token.span().end())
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
                let side = if self.document.root == 0 {
                    "before"
                } else {
                    "after"
                };
                let start = span.trim(source, text::is_space).start;
                let problem = format!("there is text {side} the root element");
                return Err(SyntaxError::new(start, problem)
                    .help("delete the text, or turn it into a comment"));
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
                    return Err(misplaced_declaration(span.start));
                }
                if content.is_some_and(|content| content.start() == target.end()) {
                    return Err(SyntaxError::new(
                        target.end(),
                        "white space is expected after the name of a processing instruction",
                    ));
                }
                self.push_leaf(Kind::Instruction, span);
            }
            _ => {
                return Err(
                    SyntaxError::new(span.start, "a declaration is not allowed here")
                        .help("delete it"),
                );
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
        if self.open == 0 {
            if self.document.root != 0 {
                let problem = format!("`<{name}>` appears after the root element");
                return Err(SyntaxError::new(span.start, problem)
                    .help("move it into the root element, or delete it"));
            }
            self.document.root = index;
        }
        if self.depth == MAX_DEPTH {
            let problem =
                format!("elements are nested deeper than the limit of {MAX_DEPTH} levels");
            return Err(SyntaxError::new(span.start, problem));
        }
        self.push(Kind::Element, span, span);
        self.document.nodes[index].name = name;
        self.open = index;
        self.depth += 1;
        Ok(())
    }

    fn end_start_tag(&mut self, bracket: Span) -> Result<(), SyntaxError> {
        let element = &mut self.document.nodes[self.open];
        element.inner_start = Small::new(bracket.end);
        element.attributes.end = Small::new(self.document.attributes.len());
        let attributes = &self.document.attributes[element.attributes.start.get()..];
        if let Some(repeat) = first_repeat(attributes) {
            let problem = format!("the attribute `{}` is given twice", repeat.name);
            return Err(SyntaxError::new(repeat.span.start, problem).help("delete one of the two"));
        }
        Ok(())
    }

    fn end_tag(&mut self, name: &str, span: Span) -> Result<(), SyntaxError> {
        let open = &self.document.nodes[self.open];
        if open.name == name {
            self.close(span);
            return Ok(());
        }
        if !self.is_open(name) {
            let problem = format!("`</{name}>` has no matching start tag");
            return Err(SyntaxError::new(span.start, problem)
                .help("delete this end tag, or make the start tag and the end tag match"));
        }
        let line = line_of(self.document.source, open.start.get());
        let problem = format!(
            "`<{}>` on line {line} is not closed before `</{name}>`",
            open.name
        );
        let help = format!("add `</{}>`, or correct one of the tags", open.name);
        Err(SyntaxError::new(span.start, problem).help(help))
    }

    fn is_open(&self, name: &str) -> bool {
        let mut index = self.open;
        while index != 0 && self.document.nodes[index].name != name {
            index = self.document.nodes[index].parent.get();
        }
        index != 0
    }

    fn close(&mut self, end_tag: Span) {
        let subtree_end = self.document.nodes.len();
        let element = &mut self.document.nodes[self.open];
        element.inner_end = Small::new(end_tag.start);
        element.end = Small::new(end_tag.end);
        element.subtree_end = Small::new(subtree_end);
        self.previous = self.open;
        self.open = element.parent.get();
        self.depth -= 1;
    }

    fn check_references(&self, raw: StrSpan) -> Result<(), SyntaxError> {
        for (at, reference) in text::references(raw.as_str()) {
            let offset = raw.start() + at;
            match reference {
                Escape::Bare => return Err(bare_ampersand_error(offset)),
                Escape::Forbidden => {
                    let problem = "this character reference is not valid in XML";
                    return Err(SyntaxError::new(offset, problem).help("correct or delete it"));
                }
                Escape::Entity(name) if !self.declares_entity(name) => {
                    let problem = format!("the entity `&{name};` is not declared");
                    return Err(SyntaxError::new(offset, problem)
                        .help("replace the entity with the character that it means"));
                }
                Escape::Entity(_) | Escape::Character(_) => {}
            }
        }
        Ok(())
    }

    fn declares_entity(&self, name: &str) -> bool {
        self.document
            .doctype
            .as_ref()
            .is_some_and(|doctype| doctype.entities.contains(name))
    }

    fn finish(&mut self) -> Result<(), SyntaxError> {
        let source = self.document.source;
        let end = source.trim_end_matches(text::is_space).len();
        if self.open != 0 {
            let open = &self.document.nodes[self.open];
            let name = open.name;
            let line = line_of(source, open.start.get());
            let problem =
                format!("`<{name}>` on line {line} is not closed before the end of the file");
            let help = format!("restore the rest of the file, or add `</{name}>`");
            return Err(SyntaxError::new(end, problem).help(help));
        }

        self.document.nodes[0].subtree_end = Small::new(self.document.nodes.len());
        Ok(())
    }
}

/// The first attribute that repeats an earlier attribute's name.
fn first_repeat<'a>(attributes: &'a [Attribute<'a>]) -> Option<&'a Attribute<'a>> {
    // Nearly all tags have at most two attributes, and need no hash set.
    match attributes {
        [] | [_] => None,
        [first, second] => (first.name == second.name).then_some(second),
        _ => {
            let mut seen = HashSet::default();
            attributes
                .iter()
                .find(|attribute| !seen.insert(attribute.name))
        }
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
            ("<a>\n<b></a>", "</a>", "`<b>` on line 2 is not closed"),
            ("<a><b", "", "`<b>` on line 1 is not closed before the end"),
            ("<a x='1' x='2'/>", "x='2'/>", "twice"),
            ("<a x='1' y='' x='2'/>", "x='2'/>", "twice"),
            ("<a x=1/>", "1/>", "quotes"),
            ("<a x='<'/>", "<'/>", "`&lt;`"),
            ("<a>b & c</a>", "& c</a>", "`&amp;`"),
            ("<a>&nbsp;</a>", "&nbsp;</a>", "not declared"),
            ("<a>&#0;</a>", "&#0;</a>", "not valid in XML"),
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
            assert!(
                error.message.to_string().contains(cause),
                "{source}: {}",
                error.message
            );
            assert_eq!(&source[error.offset..], place, "{source}");
        }
    }

    #[test]
    fn legal_oddities_are_accepted() {
        let subset = "<!DOCTYPE a [<!ENTITY % p ''>%p;<!ATTLIST a b CDATA '>'>\
                      <!-- ] --><!ENTITY e 'x'>]><a>&e;</a>";
        assert!(parse(subset).unwrap().root().uses_entity());
        let document = parse(" <?xml\nversion = '1.0'?><a/>").unwrap();
        let kinds: Vec<_> = document
            .top()
            .children()
            .map(crate::syntax::xml::Node::kind)
            .collect();
        assert_eq!(kinds, [Kind::Space, Kind::Declaration, Kind::Element]);
    }
}
