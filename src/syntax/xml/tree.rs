//! The tree, and the ways to move around in it.

use std::borrow::Cow;
use std::ops::Range;

use super::doctype::Doctype;
use super::text::{self, Escape};
use crate::syntax::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The whole file without its byte order mark.
    Document,
    Declaration,
    Doctype,
    Element,
    /// Text that is only white space.
    Space,
    Text,
    Cdata,
    Comment,
    Instruction,
}

/// An offset or an index in 32 bits, which keeps the nodes small.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Small(u32);

impl Small {
    pub(crate) const MAX: usize = u32::MAX as usize;

    #[expect(
        clippy::cast_possible_truncation,
        reason = "the parser refuses a larger source"
    )]
    pub(crate) fn new(value: usize) -> Self {
        Self(value as u32)
    }

    pub(crate) fn get(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub(super) struct NodeData<'a> {
    pub kind: Kind,
    pub start: Small,
    pub end: Small,
    /// The range between the delimiters: an element's content, a comment's text.
    pub inner_start: Small,
    pub inner_end: Small,
    pub name: &'a str,
    pub attributes: Range<Small>,
    pub parent: Small,
    /// The previous sibling, or the parent if the node is a first child.
    pub previous: Small,
    /// The index after the last descendant.
    pub subtree_end: Small,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Attribute<'a> {
    pub name: &'a str,
    /// The value as written, without its quotes.
    pub raw: &'a str,
    /// The span reaches from the name to the closing quote.
    pub span: Span,
}

impl<'a> Attribute<'a> {
    pub(crate) fn value(&self) -> Cow<'a, str> {
        text::token(self.raw)
    }

    pub(crate) fn value_span(&self) -> Span {
        Span::new(self.span.end - 1 - self.raw.len(), self.span.end - 1)
    }
}

/// The nodes are in document order, and a node's children cover its inner span without gaps.
#[derive(Debug)]
pub(crate) struct Document<'a> {
    pub source: &'a str,
    pub doctype: Option<Doctype<'a>>,
    pub(super) nodes: Vec<NodeData<'a>>,
    pub(super) attributes: Vec<Attribute<'a>>,
    pub(super) root: usize,
}

impl<'a> Document<'a> {
    /// The node above the root, whose children include the prolog.
    pub(crate) fn top(&'a self) -> Node<'a> {
        Node {
            document: self,
            index: 0,
        }
    }

    pub(crate) fn root(&'a self) -> Node<'a> {
        Node {
            document: self,
            index: self.root,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    document: &'a Document<'a>,
    index: usize,
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<'a> Node<'a> {
    fn data(self) -> &'a NodeData<'a> {
        &self.document.nodes[self.index]
    }

    fn at(self, index: usize) -> Self {
        Self { index, ..self }
    }

    /// The whole file's text.
    pub(crate) fn source(self) -> &'a str {
        self.document.source
    }

    pub(crate) fn kind(self) -> Kind {
        self.data().kind
    }

    pub(crate) fn is_element(self) -> bool {
        self.kind() == Kind::Element
    }

    /// An element's name; empty for other nodes.
    pub(crate) fn name(self) -> &'a str {
        self.data().name
    }

    pub(crate) fn span(self) -> Span {
        Span::new(self.data().start.get(), self.data().end.get())
    }

    pub(crate) fn inner_span(self) -> Span {
        Span::new(self.data().inner_start.get(), self.data().inner_end.get())
    }

    pub(crate) fn raw(self) -> &'a str {
        self.span().of(self.source())
    }

    pub(crate) fn inner_raw(self) -> &'a str {
        self.inner_span().of(self.source())
    }

    pub(crate) fn start_tag(self) -> Span {
        Span::new(self.span().start, self.inner_span().start)
    }

    /// The span is empty for `<element/>`.
    pub(crate) fn end_tag(self) -> Span {
        Span::new(self.inner_span().end, self.span().end)
    }

    /// Where the name ends in the start tag.
    pub(crate) fn name_end(self) -> usize {
        self.span().start + 1 + self.name().len()
    }

    pub(crate) fn attributes(self) -> &'a [Attribute<'a>] {
        &self.document.attributes
            [self.data().attributes.start.get()..self.data().attributes.end.get()]
    }

    pub(crate) fn attribute(self, name: &str) -> Option<&'a Attribute<'a>> {
        self.attributes()
            .iter()
            .find(|attribute| attribute.name == name)
    }

    /// An attribute's value; empty if there is none.
    pub(crate) fn attribute_value(self, name: &str) -> Cow<'a, str> {
        self.attribute(name)
            .map(Attribute::value)
            .unwrap_or_default()
    }

    /// Without `lang=`, text is English.
    pub(crate) fn is_english(self) -> bool {
        matches!(self.attribute_value("lang").as_ref(), "" | "en" | "C")
    }

    pub(crate) fn parent(self) -> Self {
        self.at(self.data().parent.get())
    }

    pub(crate) fn previous(self) -> Option<Self> {
        (self.data().previous != self.data().parent).then(|| self.at(self.data().previous.get()))
    }

    pub(crate) fn next(self) -> Option<Self> {
        let index = self.data().subtree_end.get();
        (index < self.parent().data().subtree_end.get()).then(|| self.at(index))
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> + Clone {
        let end = self.data().subtree_end.get();
        let mut index = self.index + 1;
        std::iter::from_fn(move || {
            if index >= end {
                return None;
            }
            let child = self.at(index);
            index = child.data().subtree_end.get();
            Some(child)
        })
    }

    /// The children that are more than white space.
    pub(crate) fn items(self) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(|child| child.kind() != Kind::Space)
    }

    pub(crate) fn elements(self) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(|child| child.is_element())
    }

    pub(crate) fn named(self, name: &'a str) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(move |child| child.name() == name)
    }

    pub(crate) fn child(self, name: &'a str) -> Option<Self> {
        self.named(name).next()
    }

    pub(crate) fn descendants(self) -> impl Iterator<Item = Self> + Clone {
        (self.index + 1..self.data().subtree_end.get()).map(move |index| self.at(index))
    }

    /// The first text directly in this element that is more than white space.
    pub(crate) fn stray_text(self) -> Option<Self> {
        self.children()
            .find(|child| matches!(child.kind(), Kind::Text | Kind::Cdata))
    }

    /// The content, if it is one run of text without comments, CDATA or elements.
    pub(crate) fn plain_text(self) -> Option<Self> {
        if self.data().subtree_end.get() != self.index + 2 {
            return None;
        }
        let only_child = self.at(self.index + 1);
        (only_child.kind() == Kind::Text).then_some(only_child)
    }

    /// Whether one of the children is a comment that starts a line.
    pub(crate) fn has_comment_line(self) -> bool {
        self.children()
            .any(|child| child.kind() == Kind::Comment && child.indentation().is_some())
    }

    pub(crate) fn has_elements(self) -> bool {
        self.elements().next().is_some()
    }

    /// Whether the element has neither text nor child elements.
    pub(crate) fn is_empty(self) -> bool {
        self.children().all(|child| match child.kind() {
            Kind::Element | Kind::Text | Kind::Instruction => false,
            Kind::Cdata => text::is_all_space(child.inner_raw()),
            _ => true,
        })
    }

    /// All text in the element, with references resolved and white space collapsed.
    pub(crate) fn value(self) -> Cow<'a, str> {
        if let Some(only) = self.plain_text() {
            return text::token(only.raw());
        }
        let whole: String = self.descendants().map(Self::own_text).collect();
        text::collapse(&whole).into_owned().into()
    }

    /// The text of this node alone, with references resolved.
    pub(crate) fn own_text(self) -> Cow<'a, str> {
        match self.kind() {
            Kind::Text | Kind::Space => text::unescape(self.raw()),
            Kind::Cdata => self.inner_raw().into(),
            _ => "".into(),
        }
    }

    /// The value of a child element, unless it is missing or empty.
    pub(crate) fn child_value(self, name: &'a str) -> Option<Cow<'a, str>> {
        self.named(name)
            .map(Self::value)
            .find(|value| !value.is_empty())
    }

    /// Whether the element refers to a declared entity, so that its value is unknown to us.
    pub(crate) fn uses_entity(self) -> bool {
        let has_subset = self
            .document
            .doctype
            .as_ref()
            .is_some_and(|doctype| doctype.has_subset);
        has_subset && (self.has_own_entity() || self.descendants().any(Self::has_own_entity))
    }

    fn has_own_entity(self) -> bool {
        if self.kind() == Kind::Text {
            return has_entity(self.raw());
        }
        self.attributes()
            .iter()
            .any(|attribute| has_entity(attribute.raw))
    }

    /// The indentation of the node's line, if the node is the first thing on that line.
    pub(crate) fn indentation(self) -> Option<&'a str> {
        text::indentation_at(self.source(), self.span().start)
    }
}

fn has_entity(raw: &str) -> bool {
    text::references(raw).any(|(_, found)| matches!(found, Escape::Entity(_)))
}
