//! Package moves, from `profiles/updates`.

use std::collections::{HashMap, HashSet};

use super::store::EntryKind;
use super::target::is_hidden_or_backup;
use super::{Facts, FactsError, Repository};
use crate::syntax::updates::{self, FileOrder};

const UPDATES: &str = "profiles/updates";

struct Move {
    /// Its place among all moves, from 1.
    number: usize,
    new_name: String,
}

#[derive(Default)]
pub(crate) struct Moves {
    /// Each old name's moves, in order.
    by_old_name: HashMap<String, Vec<Move>>,
}

impl Moves {
    pub(super) fn load(facts: &Facts) -> Result<Self, FactsError> {
        let mut moves = Self::default();
        let mut number = 0;
        for repository in facts.repositories().rev() {
            for name in file_names(repository)? {
                let path = repository.root.join(UPDATES).join(name);
                let text = repository.read_text(&path)?;
                let parsed = updates::parse(&text);
                facts
                    .notes
                    .skipped_lines(&path, &parsed.bad_lines, "move OLD NEW");
                for found in parsed.moves {
                    number += 1;
                    moves
                        .by_old_name
                        .entry(found.old.into())
                        .or_default()
                        .push(Move {
                            number,
                            new_name: found.new.into(),
                        });
                }
            }
        }
        Ok(moves)
    }

    /// The first move of a name after the move of this number.
    fn next_move(&self, name: &str, after: usize) -> Option<&Move> {
        let moves = self.by_old_name.get(name)?;
        moves.get(moves.partition_point(|found| found.number <= after))
    }

    /// The names that a package has had after this one, as the moves are replayed in order.
    fn later_names(&self, name: &str) -> impl Iterator<Item = &str> {
        let moves = std::iter::successors(self.next_move(name, 0), |last| {
            self.next_move(&last.new_name, last.number)
        });
        moves.map(|found| found.new_name.as_str())
    }

    /// Whether the package that was called `old` came to be called `new`.
    pub(crate) fn leads_to(&self, old: &str, new: &str) -> bool {
        self.later_names(old).any(|name| name == new)
            || matches!(self.last_name(old, |name| Ok(name == new)), Ok(Some(last)) if last == new)
    }

    /// The name that a package has now. `None` if it was not moved, or only in a circle.
    pub(crate) fn last_name<'a>(
        &'a self,
        name: &'a str,
        exists: impl Fn(&str) -> Result<bool, FactsError>,
    ) -> Result<Option<&'a str>, FactsError> {
        let mut current = name;
        let mut seen = HashSet::from([name]);
        // An overlay's move can lead into a master's, which was replayed before it.
        while let Some(next) = self.later_names(current).last()
            && next != current
        {
            if !seen.insert(next) {
                return Ok(None);
            }
            current = next;
            if exists(current)? {
                break;
            }
        }
        Ok((current != name).then_some(current))
    }
}

/// The files of `profiles/updates`, oldest first.
fn file_names(repository: &Repository) -> Result<Vec<String>, FactsError> {
    let directory = repository.root.join(UPDATES);
    let entries = repository
        .store
        .list(&directory)
        .map_err(|error| FactsError::unusable(&directory, error))?;
    let mut names = Vec::new();
    for entry in entries {
        if entry.kind != EntryKind::Directory
            && !is_hidden_or_backup(&entry.name)
            && let Ok(name) = entry.name.into_string()
        {
            names.push(name);
        }
    }
    names.sort_unstable_by(|one, other| FileOrder::of(one).cmp(&FileOrder::of(other)));
    Ok(names)
}
