//! The words that an eclass may add to `IUSE`, although it is not known whether it does, or not
//! known in full. Each is a word with gaps, such as `python_targets_` and a gap.

use foldhash::{HashMap, HashSet};

use super::expansion::Mode;
use super::reader::{Followed, Reader, STEP};
use super::text::GAP;
use crate::syntax::shell::{Assigned, Occurrence, Operation, Part, PossibleAssignment, Side, Word};

/// Splits a word at the white space that is written in it. The parts lose their double quotes.
fn split_at_spaces(word: &[Part], pieces: &mut Vec<Word>) {
    for part in word {
        match part {
            Part::DoubleQuoted(inner) => split_at_spaces(inner, pieces),
            Part::Quoted(text) => {
                for (index, text) in text.split([' ', '\t', '\n']).enumerate() {
                    if index > 0 {
                        pieces.push(Vec::new());
                    }
                    if let Some(piece) = pieces.last_mut().filter(|_| !text.is_empty()) {
                        piece.push(Part::Quoted(text.into()));
                    }
                }
            }
            _ => pieces
                .last_mut()
                .into_iter()
                .for_each(|piece| piece.push(part.clone())),
        }
    }
}

fn pieces_of(word: &[Part]) -> Vec<Word> {
    let mut pieces = vec![Vec::new()];
    split_at_spaces(word, &mut pieces);
    pieces
}

/// The variable whose words a piece copies unchanged.
fn copied_variable(piece: &[Part]) -> Option<&str> {
    match piece {
        [Part::Parameter(only)] if matches!(only.operation, Operation::None) => Some(&only.name),
        _ => None,
    }
}

impl Reader<'_> {
    /// Call this before an assignment that is followed.
    pub(crate) fn note_assignment(&mut self, name: &str, words: &[Word]) -> Followed<()> {
        if name != "IUSE" || self.open_eclasses.is_empty() {
            return Ok(());
        }
        let variables = self.variables.clone();
        self.spend(variables.size())?;
        for piece in words.iter().flat_map(|word| pieces_of(word)) {
            if copied_variable(&piece) != Some(name) {
                self.note_piece(piece)?;
            }
        }
        self.variables = variables;
        Ok(())
    }

    /// Call this before assignments that are not followed. They may run in any order.
    pub(crate) fn note_possible_flags<'e>(
        &mut self,
        assignments: impl Iterator<Item = &'e PossibleAssignment>,
    ) -> Followed<()> {
        let mut by_name = HashMap::<&str, Vec<&PossibleAssignment>>::default();
        for assignment in assignments {
            by_name
                .entry(&assignment.name)
                .or_default()
                .push(assignment);
        }
        let before = self.variables.clone();
        self.spend(before.size())?;
        for name in by_name.keys() {
            self.variables.forget(name, Assigned::Anew);
        }

        let mut pending = vec!["IUSE".to_owned()];
        let mut seen = HashSet::default();
        while let Some(name) = pending.pop() {
            if !seen.insert(name.clone()) {
                continue;
            }
            let assignments = by_name.get(name.as_str()).map_or(&[][..], Vec::as_slice);
            let is_local =
                !assignments.is_empty() && assignments.iter().all(|assignment| assignment.is_local);
            if name != "IUSE" && !is_local {
                self.note_words(&before.get(&name).join(" "))?;
            }
            for assignment in assignments {
                let Some(words) = &assignment.words else {
                    self.possible_flags.push(GAP.into());
                    continue;
                };
                for piece in words.iter().flat_map(|word| pieces_of(word)) {
                    match copied_variable(&piece) {
                        Some(copied) => pending.push(copied.into()),
                        None => self.note_piece(piece)?,
                    }
                }
            }
        }
        self.variables = before;
        Ok(())
    }

    fn note_piece(&mut self, piece: Word) -> Followed<()> {
        // `${names[@]/#/prefix}` starts each word with the prefix, whatever the names are.
        if let [Part::Parameter(only)] = &piece[..]
            && let Operation::Replace {
                place: Occurrence::At(Side::Start),
                pattern,
                replacement,
            } = &only.operation
            && pattern.is_empty()
        {
            let prefix = self.expand(replacement, Mode::Text)?;
            return self.note_words(&format!("{prefix}{GAP}"));
        }
        let fields = self.expand_to_fields(&[piece])?;
        self.note_words(&fields.join(" "))
    }

    fn note_words(&mut self, text: &str) -> Followed<()> {
        for word in text.split_ascii_whitespace() {
            self.spend(STEP + word.len())?;
            self.possible_flags
                .push(word.trim_start_matches(['+', '-']).into());
        }
        Ok(())
    }
}
