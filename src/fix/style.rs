//! How a file indents and ends its lines.

use crate::syntax::newline_of;
use crate::syntax::xml::Document;

/// One level of indentation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Tab,
    Spaces(u8),
}

impl Unit {
    pub fn character(self) -> char {
        if self == Self::Tab { '\t' } else { ' ' }
    }

    pub fn width(self) -> usize {
        match self {
            Self::Tab => 1,
            Self::Spaces(count) => count.into(),
        }
    }

    pub fn levels(self, depth: usize) -> impl Iterator<Item = char> {
        std::iter::repeat_n(self.character(), depth * self.width())
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Style {
    pub unit: Unit,
    pub newline: &'static str,
}

impl Style {
    pub fn of(document: &Document) -> Self {
        Self {
            unit: own_unit(document),
            newline: newline_of(document.source).unwrap_or("\n"),
        }
    }

    pub fn deeper(self, indentation: &str) -> String {
        indentation.chars().chain(self.unit.levels(1)).collect()
    }
}

/// The indentation that most of the root's indented children have, if that is 2 to 8 spaces; else a tab.
fn own_unit(document: &Document) -> Unit {
    let indentations = || {
        document
            .root()
            .items()
            .filter_map(|child| child.indentation())
            .filter(|found| !found.is_empty())
    };
    let Some(mut winner) = indentations().next() else {
        return Unit::Tab;
    };
    if indentations().any(|found| found != winner) {
        let mut votes = std::collections::HashMap::<&str, usize>::new();
        indentations().for_each(|found| *votes.entry(found).or_default() += 1);
        winner = indentations()
            .min_by_key(|found| std::cmp::Reverse(votes[found]))
            .unwrap_or(winner);
    }
    match u8::try_from(winner.len()) {
        Ok(count @ 2..=8) if !winner.contains('\t') => Unit::Spaces(count),
        _ => Unit::Tab,
    }
}
