//! What the comment of an entry says, however its dates, bugs and removal are spelt.

use std::collections::BTreeSet;

use jiff::civil::Date;

use crate::syntax::mask::Line;
use crate::syntax::mask::bugs::BugList;
use crate::syntax::mask::prose::Prose;
use crate::syntax::mask::removal::phrases;

#[derive(Default, PartialEq, Eq)]
pub(super) struct Explanation {
    pub(super) authors: Vec<String>,
    pub(super) words: Vec<String>,
    pub(super) bugs: BTreeSet<String>,
    pub(super) removal: Option<Date>,
}

pub(super) fn with_single_spaces(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub(super) fn explanation_of(comment: &[Line], removal: Option<Date>) -> Explanation {
    let mut explanation = Explanation {
        removal,
        ..Explanation::default()
    };
    let mut texts = Vec::new();
    for line in comment.iter().filter(|line| !line.is_separation()) {
        match line
            .author()
            .and_then(|author| Some((author.person, author.date.day()?)))
        {
            Some((person, day)) => explanation
                .authors
                .push(with_single_spaces(&person.author_line(day))),
            None => texts.push(line.text().trim_start()),
        }
    }

    let prose = Prose::new(texts);
    let mut respelt = Vec::new();
    for list in BugList::all(&prose) {
        explanation.bugs.extend(
            list.numbers
                .iter()
                .map(|number| number.of(&prose.text).to_owned()),
        );
        respelt.push(list.word.start..list.end());
    }
    if removal.is_some()
        && let Some(phrase) = phrases(&prose.text).last()
    {
        respelt.push(phrase.span.start..phrase.span.end);
    }
    respelt.sort_by_key(|range| range.start);
    let mut rest = String::new();
    let mut done = 0;
    for range in respelt {
        // The punctuation around such a part comes and goes with it.
        let before = prose.text.get(done..range.start).unwrap_or_default();
        rest.extend([before.strip_suffix('(').unwrap_or(before), " "]);
        done = prose.text.len()
            - prose.text[range.end..]
                .trim_start_matches([')', '.', ',', '!'])
                .len();
    }
    rest.push_str(&prose.text[done..]);
    explanation.words = rest.split_whitespace().map(String::from).collect();
    explanation
}
