//! How a file indents and ends its lines.

use std::cmp::Reverse;

use foldhash::HashMap;

use crate::syntax::xml::text::lines;
use crate::syntax::xml::{Document, Node};
use crate::syntax::{NO_BREAK_SPACE, newline_of};

/// One level of indentation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Tab,
    Spaces(u8),
}

impl Unit {
    pub(crate) fn character(self) -> char {
        if self == Self::Tab { '\t' } else { ' ' }
    }

    pub(crate) fn width(self) -> usize {
        match self {
            Self::Tab => 1,
            Self::Spaces(count) => count.into(),
        }
    }

    pub(crate) fn levels(self, depth: usize) -> impl Iterator<Item = char> {
        std::iter::repeat_n(self.character(), depth * self.width())
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Style {
    pub(crate) unit: Unit,
    pub(crate) newline: &'static str,
}

impl Style {
    pub(crate) fn of(document: &Document) -> Self {
        Self {
            unit: own_unit(document),
            newline: newline_of(document.source).unwrap_or("\n"),
        }
    }

    /// The style of a file whose layout is kept, however wide its indentation. An unindented file gets `Spaces(0)`.
    pub(crate) fn as_written(document: &Document) -> Self {
        let root = document.root();
        let mut grandchildren = root.elements().flat_map(structural_children);
        let indentation = match structural_indentation(document) {
            Some(indentation) => indentation,
            None if grandchildren.any(|node| node.indentation().is_some()) => "",
            None => line_indentations(document.source).next().unwrap_or("\t"),
        };
        let unit = match u8::try_from(indentation.chars().count()) {
            Ok(count) if !indentation.contains('\t') => Unit::Spaces(count),
            _ => Unit::Tab,
        };
        Self {
            unit,
            ..Self::of(document)
        }
    }

    pub(crate) fn deeper(self, indentation: &str) -> String {
        indentation.chars().chain(self.unit.levels(1)).collect()
    }
}

/// The file's indentation if that is 2 to 8 spaces; otherwise a tab.
fn own_unit(document: &Document) -> Unit {
    let Some(indentation) = structural_indentation(document) else {
        return Unit::Tab;
    };
    match u8::try_from(indentation.chars().count()) {
        Ok(count @ 2..=8) if !indentation.contains('\t') => Unit::Spaces(count),
        _ => Unit::Tab,
    }
}

/// The commonest indentation of the root's children, or of its grandchildren if no child is indented.
fn structural_indentation<'a>(document: &'a Document) -> Option<&'a str> {
    let root = document.root();
    let grandchildren = root.elements().flat_map(structural_children);
    commonest_indentation(root.items()).or_else(|| commonest_indentation(grandchildren))
}

/// The indentation of each indented, non-blank line, including lines in prose and comments.
pub(crate) fn line_indentations(source: &str) -> impl Iterator<Item = &str> {
    lines(source).filter_map(|line| {
        let text = line.content.trim_start();
        let indentation = &line.content[..line.content.len() - text.len()];
        (!text.is_empty() && !indentation.is_empty()).then_some(indentation)
    })
}

/// The element's items, without `<pkg>` and `<cat>`: those are part of prose, so their indentation says
/// nothing about the unit.
fn structural_children(element: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    element
        .items()
        .filter(|child| !matches!(child.name(), "pkg" | "cat"))
}

/// Like `Node::indentation`, but a no-break space counts as a space.
fn visible_indentation(node: Node<'_>) -> Option<&str> {
    let up_to_here = &node.source()[..node.span().start];
    let before = up_to_here.trim_end_matches([' ', '\t', NO_BREAK_SPACE]);
    before
        .ends_with(['\n', '\r'])
        .then(|| &up_to_here[before.len()..])
}

/// In a tie, the indentation that comes first wins. Nodes that are not indented do not count.
fn commonest_indentation<'a>(nodes: impl Iterator<Item = Node<'a>> + Clone) -> Option<&'a str> {
    let indentations = nodes
        .filter_map(visible_indentation)
        .filter(|found| !found.is_empty());
    let mut rest = indentations.clone();
    let first = rest.next()?;
    if rest.all(|found| found == first) {
        return Some(first);
    }
    let mut counts = HashMap::<&str, usize>::default();
    for found in indentations.clone() {
        *counts.entry(found).or_default() += 1;
    }
    indentations.min_by_key(|found| Reverse(counts[found]))
}
