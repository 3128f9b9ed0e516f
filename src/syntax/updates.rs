//! The files of `profiles/updates`.

use super::atom::{Atom, is_qualified_name, is_slot_name};
use super::xml::text::lines as text_lines;
use super::{Span, after_bom};
use crate::messages::Message;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Update {
    Move {
        old: String,
        new: String,
    },
    SlotMove {
        package: String,
        specification: String,
        old_slot: String,
        new_slot: String,
    },
}

pub(crate) struct UpdateLine<'a> {
    /// The whole line with its line end.
    pub(crate) whole: Span,
    /// The line without its line end.
    pub(crate) text: &'a str,
    /// `None` if the line has no word before a comment.
    pub(crate) update: Option<Result<Update, Message>>,
}

impl UpdateLine<'_> {
    pub(crate) fn span(&self) -> Span {
        Span::new(self.whole.start, self.whole.start + self.text.len())
    }

    /// The update, unless Portage skips the line. Portage skips invalid lines and lines with a comment.
    pub(crate) fn applied(&self) -> Option<&Update> {
        self.valid().filter(|_| !self.text.contains('#'))
    }

    pub(crate) fn valid(&self) -> Option<&Update> {
        self.update.as_ref()?.as_ref().ok()
    }
}

pub(crate) fn lines(text: &str) -> Vec<UpdateLine<'_>> {
    let mut start = after_bom(text);
    let mut lines = Vec::new();
    for line in text_lines(&text[start..]) {
        let whole = Span::new(start, start + line.content.len() + line.ending.len());
        start = whole.end;
        if !whole.is_empty() {
            lines.push(UpdateLine {
                whole,
                text: line.content,
                update: Update::parse(line.content),
            });
        }
    }
    lines
}

impl Update {
    /// `None` if the line has no word before a comment.
    pub(crate) fn parse(line: &str) -> Option<Result<Self, Message>> {
        let words: Vec<&str> = line
            .split_whitespace()
            .take_while(|word| !word.starts_with('#'))
            .take(5)
            .collect();
        let fault = |problem: String, help: &'static str| Err(Message::new(problem).help(help));
        Some(match words[..] {
            [] => return None,
            ["move", old, new] => {
                match [old, new].into_iter().find(|name| !is_qualified_name(name)) {
                    Some(name) => fault(
                        format!("`{name}` is not a valid package name"),
                        "write `category/package`, without an operator, version or slot",
                    ),
                    None => Ok(Self::Move {
                        old: old.into(),
                        new: new.into(),
                    }),
                }
            }
            ["slotmove", specification, old_slot, new_slot] => match Atom::parse(specification) {
                Err(error) => Err(error.message(specification)),
                Ok(atom) if atom.slot.is_some() => fault(
                    format!("the atom `{specification}` must not have a slot"),
                    "write the old slot as a separate word after the atom",
                ),
                Ok(_) if !is_slot_name(old_slot) || !is_slot_name(new_slot) => fault(
                    "the old or the new slot is malformed".into(),
                    "write each slot as a plain name such as `2`, without a subslot",
                ),
                Ok(atom) => Ok(Self::SlotMove {
                    package: atom.name.into(),
                    specification: specification.into(),
                    old_slot: old_slot.into(),
                    new_slot: new_slot.into(),
                }),
            },
            ["move", ..] => fault(
                "a move needs exactly two package names".into(),
                "write `move OLD NEW`",
            ),
            ["slotmove", ..] => fault(
                "a slot move needs a package and two slots".into(),
                "write `slotmove PACKAGE OLD NEW`",
            ),
            [command, ..] => fault(
                format!("`{command}` is not a valid command"),
                "write `move` or `slotmove`",
            ),
        })
    }

    /// The package's name after this line.
    pub(crate) fn package(&self) -> &str {
        match self {
            Self::Move { new: package, .. } | Self::SlotMove { package, .. } => package,
        }
    }

    /// The same update, changed so that the package ends up with the name `name`.
    pub(crate) fn for_package(&self, name: &str) -> Self {
        let mut update = self.clone();
        match &mut update {
            Self::Move { new, .. } => *new = name.into(),
            Self::SlotMove {
                package,
                specification,
                ..
            } => {
                *specification = specification.replacen(package.as_str(), name, 1);
                *package = name.into();
            }
        }
        update
    }

    pub(crate) fn does_nothing(&self) -> bool {
        match self {
            Self::Move { old, new }
            | Self::SlotMove {
                old_slot: old,
                new_slot: new,
                ..
            } => old == new,
        }
    }
}

impl std::fmt::Display for Update {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Move { old, new } => write!(out, "move {old} {new}"),
            Self::SlotMove {
                specification,
                old_slot,
                new_slot,
                ..
            } => write!(out, "slotmove {specification} {old_slot} {new_slot}"),
        }
    }
}

/// Sorts `4Q-2014` before `1Q-2015`. Other names, which EAPI 8 allows, come last, by name.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FileOrder<'a> {
    year: u32,
    quarter: u32,
    name: &'a str,
}

impl<'a> FileOrder<'a> {
    pub(crate) fn of(name: &'a str) -> Self {
        if let Some((quarter, year)) = name.split_once("Q-")
            && let Ok(year) = year.parse()
            && let Ok(quarter) = quarter.parse()
        {
            return Self {
                year,
                quarter,
                name,
            };
        }
        Self {
            year: u32::MAX,
            quarter: 0,
            name,
        }
    }
}
