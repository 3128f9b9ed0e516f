//! How a file indents and ends its lines.

use std::cmp::Reverse;
use std::collections::HashMap;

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
    pub unit: Unit,
    pub newline: &'static str,
}

impl Style {
    pub(crate) fn of(document: &Document) -> Self {
        Self {
            unit: own_unit(document),
            newline: newline_of(document.source).unwrap_or("\n"),
        }
    }

    pub(crate) fn deeper(self, indentation: &str) -> String {
        indentation.chars().chain(self.unit.levels(1)).collect()
    }
}

/// The indentation that most of the root's indented children have, if that is 2 to 8 spaces;
/// otherwise a tab. If none of them is indented, their own children decide.
fn own_unit(document: &Document) -> Unit {
    let root = document.root();
    let grandchildren = root.elements().flat_map(structural_children);
    let Some(indentation) =
        commonest_indentation(root.items()).or_else(|| commonest_indentation(grandchildren))
    else {
        return Unit::Tab;
    };
    match u8::try_from(indentation.chars().count()) {
        Ok(count @ 2..=8) if !indentation.contains('\t') => Unit::Spaces(count),
        _ => Unit::Tab,
    }
}

/// Where a line of prose starts says nothing about the unit.
fn structural_children(element: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    element
        .items()
        .filter(|child| !matches!(child.name(), "pkg" | "cat"))
}

/// Here a no-break space counts as a space.
fn visible_indentation(node: Node<'_>) -> Option<&str> {
    let up_to_here = &node.source()[..node.span().start];
    let before = up_to_here.trim_end_matches([' ', '\t', NO_BREAK_SPACE]);
    before
        .ends_with(['\n', '\r'])
        .then(|| &up_to_here[before.len()..])
}

/// The earliest wins a tie. Nodes that are not indented do not count.
fn commonest_indentation<'a>(nodes: impl Iterator<Item = Node<'a>> + Clone) -> Option<&'a str> {
    let indentations = nodes
        .filter_map(visible_indentation)
        .filter(|found| !found.is_empty());
    let mut rest = indentations.clone();
    let first = rest.next()?;
    if rest.all(|found| found == first) {
        return Some(first);
    }
    let mut counts = HashMap::<&str, usize>::new();
    for found in indentations.clone() {
        *counts.entry(found).or_default() += 1;
    }
    indentations.min_by_key(|found| Reverse(counts[found]))
}
