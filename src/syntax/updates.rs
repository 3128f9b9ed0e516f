//! The files of `profiles/updates`.

use super::atom::is_qualified_name;
use super::conf::numbered_lines;

#[derive(Debug, Default)]
pub(crate) struct Updates<'a> {
    /// The moves in the file's order.
    pub moves: Vec<Move<'a>>,
    pub bad_lines: Vec<usize>,
}

#[derive(Debug)]
pub(crate) struct Move<'a> {
    pub old: &'a str,
    pub new: &'a str,
}

pub(crate) fn parse(text: &str) -> Updates<'_> {
    let mut updates = Updates::default();
    for (number, line) in numbered_lines(text) {
        let mut words = line
            .split_whitespace()
            .take_while(|word| !word.starts_with('#'));
        match [words.next(), words.next(), words.next(), words.next()] {
            [Some("move"), Some(old), Some(new), None]
                if is_qualified_name(old) && is_qualified_name(new) =>
            {
                updates.moves.push(Move { old, new });
            }
            [None | Some("slotmove"), ..] => {}
            _ => updates.bad_lines.push(number),
        }
    }
    updates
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
