//! The files of `profiles/updates`.

use super::atom::is_qualified_name;
use super::conf::numbered_lines;

#[derive(Debug, Default)]
pub struct Updates<'a> {
    /// Old name and new name, in the file's order.
    pub moves: Vec<(&'a str, &'a str)>,
    pub bad_lines: Vec<usize>,
}

pub fn parse(text: &str) -> Updates<'_> {
    let mut updates = Updates::default();
    for (number, line) in numbered_lines(text) {
        let mut words = line
            .split_whitespace()
            .take_while(|word| !word.starts_with('#'));
        match [words.next(), words.next(), words.next(), words.next()] {
            [Some("move"), Some(old), Some(new), None]
                if is_qualified_name(old) && is_qualified_name(new) =>
            {
                updates.moves.push((old, new))
            }
            [None | Some("slotmove"), ..] => {}
            _ => updates.bad_lines.push(number),
        }
    }
    updates
}

/// Sorts `4Q-2014` before `1Q-2015`. Other names, which EAPI 8 allows, come last, by name.
pub fn order(file_name: &str) -> (u32, u32, &str) {
    let quarter = file_name
        .split_once("Q-")
        .and_then(|(quarter, year)| Some((year.parse().ok()?, quarter.parse().ok()?)));
    let (year, quarter) = quarter.unwrap_or((u32::MAX, 0));
    (year, quarter, file_name)
}
