//! The flags that an eclass may add to `IUSE`, where the addition is uncertain or the name is only partly known. A flag
//! may have gaps, as in `python_targets_` followed by a gap.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::expansion::ExpansionMode;
use super::reader::{Followed, ReachedAssignment, Reader, STEP};
use super::text::GAP;
use crate::syntax::shell::{Assigned, OUTPUT, Occurrence, Operation, Part, ShellWord, Side};

/// Splits a word at the white space that is written in it. The parts lose their double quotes.
fn split_at_spaces(word: &[Part], pieces: &mut Vec<ShellWord>) {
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

fn pieces_of(word: &[Part]) -> Vec<ShellWord> {
    let mut pieces = vec![Vec::new()];
    split_at_spaces(word, &mut pieces);
    pieces
}

/// The variable whose words a piece copies unchanged.
fn copied_variable(piece: &[Part]) -> Option<&str> {
    match piece {
        [Part::Parameter(only)] if matches!(only.operation, Operation::None) => Some(&only.name),
        [Part::Bare(sign) | Part::Quoted(sign), rest @ ..] if sign == "+" || sign == "-" => {
            copied_variable(rest)
        }
        _ => None,
    }
}

impl Reader<'_> {
    /// Call this before evaluating an assignment.
    pub(crate) fn note_assignment(&mut self, name: &str, words: &[ShellWord]) -> Followed<()> {
        self.set_by_function.remove(name);
        if name != "IUSE" || self.open_eclasses.is_empty() {
            return Ok(());
        }
        let variables = self.variables.clone();
        self.spend(variables.size())?;
        for piece in words.iter().flat_map(|word| pieces_of(word)) {
            match copied_variable(&piece) {
                Some("IUSE") => {}
                Some(copied) if self.set_by_function.contains_key(copied) => {
                    let assignments = Rc::clone(&self.set_by_function[copied]);
                    self.note_possible_flags(copied, &assignments)?;
                }
                _ => self.note_piece(piece)?,
            }
        }
        self.variables = variables;
        Ok(())
    }

    /// Records as possible flags the words that `assignments` may give to the variable `source`. The assignments are
    /// not evaluated, and may run in any order.
    pub(super) fn note_possible_flags(
        &mut self,
        source: &str,
        assignments: &[ReachedAssignment],
    ) -> Followed<()> {
        let mut by_name = HashMap::<&str, Vec<&ReachedAssignment>>::default();
        for assignment in assignments {
            by_name
                .entry(&assignment.inner.name)
                .or_default()
                .push(assignment);
        }
        let before = self.variables.clone();
        self.spend(before.size())?;
        for name in by_name.keys() {
            self.variables.forget(name, Assigned::Anew);
        }

        // Each variable whose words may reach `IUSE`, with the frame that reads it.
        let mut pending = vec![(source.to_owned(), 0)];
        let mut seen = HashSet::default();
        while let Some((name, frame)) = pending.pop() {
            if !seen.insert((name.clone(), frame)) {
                continue;
            }
            let mut sources = by_name.get(name.as_str()).cloned().unwrap_or_default();
            self.spend(STEP * sources.len())?;
            if sources
                .iter()
                .any(|source| source.frame == frame && source.ends_with_function)
            {
                sources.retain(|source| source.frame == frame || !source.ends_with_function);
            } else if name != source {
                self.note_words(&before.get(&name).join(" "))?;
            }
            for source in sources {
                let Some(words) = &source.inner.words else {
                    self.possible_flags.push(GAP.into());
                    continue;
                };
                for piece in words.iter().flat_map(|word| pieces_of(word)) {
                    match copied_variable(&piece) {
                        Some(copied) => pending.push((copied.into(), source.frame)),
                        None => self.note_piece(piece)?,
                    }
                }
            }
        }
        self.variables = before;
        Ok(())
    }

    fn note_piece(&mut self, piece: ShellWord) -> Followed<()> {
        // `${names[@]/#/prefix}` starts each word with the prefix, whatever the names are.
        if let [Part::Parameter(only)] = &piece[..]
            && let Operation::Replace {
                place: Occurrence::At(Side::Start),
                pattern,
                replacement,
            } = &only.operation
            && pattern.is_empty()
        {
            let prefix = self.expand(replacement, ExpansionMode::Text)?;
            return self.note_words(&format!("{prefix}{GAP}"));
        }
        if let [Part::Substitution(words)] = &piece[..]
            && let Some(assignments) = self.output_of(words)?
        {
            self.enter()?;
            self.note_possible_flags(OUTPUT, &assignments)?;
            self.leave();
            return Ok(());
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
