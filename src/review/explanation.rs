//! The meaning of an entry's comment, independent of how its dates, bugs and removal notice are written.

use std::collections::BTreeSet;
use std::ops::Range;

use jiff::civil::Date;

use crate::syntax::mask::Line;
use crate::syntax::mask::author::{NameAndDate, Person};
use crate::syntax::mask::bugs::BugList;
use crate::syntax::mask::notice::Notice;
use crate::syntax::mask::prose::Prose;
use crate::syntax::mask::removal::{Epilogue, phrases};

#[derive(PartialEq, Eq, Hash)]
enum ExplanationPart {
    Word(String),
    Bug(String),
}

#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Explanation {
    /// The author lines, separated by commas.
    pub(super) authors: String,
    /// The other lines without the removal notice, with single spaces.
    pub(super) text: String,
    /// The words and bugs outside the removal notice.
    tokens: Vec<ExplanationPart>,
    bugs: BTreeSet<String>,
    removal_bugs: BTreeSet<String>,
    pub(super) removal: Option<Date>,
}

pub(super) fn with_single_spaces(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The author that a line names, and the text that follows on that line.
fn author_of<'a>(line: &Line<'a>, is_first: bool) -> Option<(String, &'a str)> {
    if let Some(author) = line.author() {
        let text = author
            .date
            .day()
            .map_or(line.text().into(), |day| author.person.author_line(day));
        return Some((text, ""));
    }
    if !is_first {
        return None;
    }
    if let Some((person, "")) = Person::parse(line.text()) {
        return (!person.is_in_sentence()).then(|| (line.text().into(), ""));
    }
    let signed = NameAndDate::parse(line.text())?;
    Some((
        format!("{} ({})", signed.name, signed.date.day()?),
        signed.rest,
    ))
}

impl Explanation {
    pub(super) fn of(comment: &[Line], removal: Option<Date>) -> Self {
        let mut authors = Vec::new();
        let mut texts: Vec<&str> = Vec::new();
        let mut is_first = true;
        for line in comment.iter().filter(|line| !line.is_separation()) {
            let (author, text) = author_of(line, is_first).unzip();
            is_first &= line.is_bare();
            authors.extend(author.as_deref().map(with_single_spaces));
            texts.push(text.unwrap_or(line.text().trim_start()));
        }
        let prose = Prose::new(texts);
        let notice = removal.and_then(|_| removal_notice(&prose));
        let mut text = prose.text.clone();
        text.replace_range(notice.clone().unwrap_or_default(), "");
        let mut explanation = Self {
            authors: authors.join(", "),
            text: with_single_spaces(&text),
            removal,
            ..Self::default()
        };
        explanation.read_tokens(&prose, notice.as_ref());
        explanation
    }

    fn read_tokens(&mut self, prose: &Prose, notice: Option<&Range<usize>>) {
        let mut respelt = Vec::from_iter(notice.map(|range| (range.clone(), BTreeSet::new())));
        for list in BugList::all(prose) {
            let numbers: BTreeSet<String> = list
                .numbers
                .iter()
                .map(|number| number.of(&prose.text).into())
                .collect();
            self.bugs.extend(numbers.iter().cloned());
            if notice
                .as_ref()
                .is_some_and(|notice| notice.contains(&list.word.start))
            {
                self.removal_bugs.extend(numbers);
            } else {
                respelt.push((list.word.start..list.end(), numbers));
            }
        }
        respelt.sort_by_key(|(range, _)| range.start);

        let words = |text: &str| -> Vec<ExplanationPart> {
            text.split_whitespace()
                .map(|word| ExplanationPart::Word(word.into()))
                .collect()
        };
        let mut done = 0;
        for (range, bugs) in respelt {
            // Ignore the punctuation around a bug list or a removal notice, since it is added and removed with them.
            let before = prose.text.get(done..range.start).unwrap_or_default();
            self.tokens
                .extend(words(before.strip_suffix('(').unwrap_or(before)));
            self.tokens
                .extend(bugs.into_iter().map(ExplanationPart::Bug));
            done = prose.text.len()
                - prose.text[range.end..]
                    .trim_start_matches([')', '.', ',', '!'])
                    .len();
        }
        self.tokens.extend(words(&prose.text[done..]));
    }

    /// The bugs of the removal line, as in `#1, #2`.
    pub(super) fn removal_bugs_text(&self) -> String {
        let bugs: Vec<String> = self
            .removal_bugs
            .iter()
            .map(|number| format!("#{number}"))
            .collect();
        bugs.join(", ")
    }

    pub(super) fn has_same_bugs(&self, other: &Self) -> bool {
        self.bugs == other.bugs
    }

    /// Whether the words and the bugs are the same. A bug may have moved into the removal line.
    pub(super) fn says_the_same_as(&self, other: &Self) -> bool {
        let stays = |token: &&ExplanationPart| match token {
            ExplanationPart::Word(_) => true,
            ExplanationPart::Bug(number) => {
                self.removal_bugs.contains(number) == other.removal_bugs.contains(number)
            }
        };
        self.has_same_bugs(other)
            && self
                .tokens
                .iter()
                .filter(stays)
                .eq(other.tokens.iter().filter(stays))
    }
}

/// The part of the text that gives the removal date and its bugs.
fn removal_notice(prose: &Prose) -> Option<Range<usize>> {
    if let Some(epilogue) = Epilogue::find(prose) {
        return Some(epilogue.span.start..epilogue.span.end);
    }
    let phrases = phrases(&prose.text);
    let mut notices = phrases
        .iter()
        .filter_map(|phrase| Notice::around(prose, phrase));
    let span = notices
        .find(Notice::is_whole_sentence)
        .map(|notice| notice.span)
        .or(phrases.last().map(|phrase| phrase.span))?;
    Some(span.start..span.end)
}
