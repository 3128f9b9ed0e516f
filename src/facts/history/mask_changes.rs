//! What one commit does to the lines of the masks, and whether that casts doubt on who wrote an entry.

use foldhash::{HashMap, HashSet};

use super::commits::Authorship;
use crate::syntax::mask::author::NameAndDate;
use crate::syntax::mask::{self, Entry, Line, LineKind, MaskFile, first_text};

/// The lines of the changed masks, by their [`comparable`] form.
pub(super) struct MaskChanges<'a> {
    old: HashMap<String, Line<'a>>,
    new: HashMap<String, Line<'a>>,
}

impl<'a> MaskChanges<'a> {
    pub(super) fn of(old_texts: &'a [String], new_texts: &'a [String]) -> Self {
        Self {
            old: lines_of(old_texts),
            new: lines_of(new_texts),
        }
    }

    fn deleted(&self, kind: LineKind) -> impl Iterator<Item = &Line<'a>> {
        let gone = self
            .old
            .iter()
            .filter(|(text, _)| !self.new.contains_key(*text));
        gone.map(|(_, line)| line)
            .filter(move |line| line.kind == kind)
    }

    /// Whether the entry may be a new form of an entry that the commit deletes.
    pub(super) fn may_reword(&self, file: &MaskFile, entry: &Entry) -> bool {
        let deleted_names: HashSet<&str> = self.deleted(LineKind::Package).map(bare_name).collect();
        if deleted_names.is_empty() {
            return false;
        }
        // A package may have been renamed, so only a new comment shows that the entry is new.
        let Some(opening) = first_text(file.comment(entry)) else {
            return true;
        };
        file.packages(entry)
            .any(|(_, line)| deleted_names.contains(bare_name(line)))
            || self.old.contains_key(&comparable(opening))
            || self
                .deleted(LineKind::Comment)
                .any(|old| shares_half_its_words(opening, old))
    }

    /// Whether the commit adds an author line of somebody else. If so, it has copied text from outside the repository.
    pub(super) fn add_entry_of_other(&self, commit: &Authorship) -> bool {
        let mut added = self
            .new
            .iter()
            .filter(|(text, _)| !self.old.contains_key(*text));
        added.any(|(_, line)| match line.author() {
            Some(author) => !commit.is_by(author.person),
            None => {
                NameAndDate::parse(line.text()).is_some_and(|signed| !commit.has_name(signed.name))
            }
        })
    }
}

/// A package line as it is, or a comment without its spacing, punctuation and letter case.
pub(super) fn comparable(line: &Line) -> String {
    if line.kind == LineKind::Package {
        return line.content.into();
    }
    let letters = line
        .content
        .chars()
        .filter(|character| character.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

fn lines_of(texts: &[String]) -> HashMap<String, Line<'_>> {
    let files = texts.iter().filter_map(|text| mask::parse(text).ok());
    files
        .flat_map(|file| file.lines)
        .map(|line| (comparable(&line), line))
        .collect()
}

/// The package's name without its category.
fn bare_name<'a>(line: &Line<'a>) -> &'a str {
    let name = line.package().unwrap_or(line.content);
    name.rsplit('/').next().unwrap_or(name)
}

fn shares_half_its_words(line: &Line, other: &Line) -> bool {
    let words_of = |line: &Line| -> HashSet<String> {
        let words = line
            .text()
            .split(|character: char| !character.is_alphanumeric());
        words
            .filter(|word| !word.is_empty())
            .map(str::to_lowercase)
            .collect()
    };
    let words = words_of(line);
    2 * words.intersection(&words_of(other)).count() >= words.len()
}
