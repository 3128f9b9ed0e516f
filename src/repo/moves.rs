//! Package moves, from `profiles/updates`.

use std::collections::{HashMap, HashSet};

use super::{Facts, FactsError, files, target};
use crate::syntax::updates;

/// For each old name, its moves in order: their place among all moves, and the new name.
#[derive(Default)]
pub struct Moves(HashMap<String, Vec<(usize, String)>>);

impl Moves {
    pub(super) fn load(facts: &Facts) -> Result<Self, FactsError> {
        let (mut moves, mut count) = (Self::default(), 0);
        for repository in facts.repositories().rev() {
            let directory = repository.root.join("profiles/updates");
            let entries =
                files::list(&directory).map_err(|error| FactsError::at(&directory, error))?;
            let is_used = |entry: &&std::fs::DirEntry| {
                !target::is_hidden_or_backup(&entry.file_name()) && !entry.path().is_dir()
            };
            let mut names: Vec<String> = entries
                .iter()
                .filter(is_used)
                .filter_map(|entry| entry.file_name().into_string().ok())
                .collect();
            names.sort_by(|one, other| updates::order(one).cmp(&updates::order(other)));
            for path in names.iter().map(|name| directory.join(name)) {
                let text = files::read_text(&path)?.unwrap_or_default();
                let parsed = updates::parse(&text);
                facts
                    .notes
                    .skipped_lines(&path, &parsed.bad_lines, "move OLD NEW");
                for (old, new) in parsed.moves {
                    count += 1;
                    moves
                        .0
                        .entry(old.into())
                        .or_default()
                        .push((count, new.into()));
                }
            }
        }
        Ok(moves)
    }

    /// The names that a package has had after this one, as the moves are replayed in order.
    pub fn later_names<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        let step = |&(done, name): &(usize, &str)| {
            let moves = self.0.get(name)?;
            moves
                .get(moves.partition_point(|(place, _)| *place <= done))
                .map(|(place, new)| (*place, new.as_str()))
        };
        std::iter::successors(Some((0, name)), step)
            .skip(1)
            .map(|(_, name)| name)
    }

    /// The name that a package goes by now. Nothing if it was not moved, or only in a circle.
    pub fn last_name<'a>(
        &'a self,
        name: &'a str,
        exists: impl Fn(&str) -> bool,
    ) -> Option<&'a str> {
        let (mut current, mut seen) = (name, HashSet::from([name]));
        // An overlay's move can lead into a master's, which was replayed before it.
        while let Some(next) = self
            .later_names(current)
            .last()
            .filter(|&next| next != current)
        {
            if !seen.insert(next) {
                return None;
            }
            current = next;
            if exists(current) {
                break;
            }
        }
        (current != name).then_some(current)
    }
}
