//! Finds mentions of removal: GLEP 84's epilogue, and the older phrases.

use std::fmt::Display;
use std::sync::LazyLock;

use jiff::civil::Date;
use regex::{Captures, Regex};

use super::Line;
use super::bugs::BugList;
use super::date::{DateReading, add_days, leading_date};
use super::prose::Prose;
use crate::syntax::Span;

pub(crate) const EPILOGUE_OPENING: &str = "Removal on";

/// `Removal on YYYY-MM-DD`, with or without bugs, from the start of a line to the comment's end.
pub(crate) struct Epilogue {
    pub(crate) span: Span,
    pub(crate) day: Date,
    pub(crate) has_bugs: bool,
}

impl Epilogue {
    pub(crate) fn find(prose: &Prose) -> Option<Self> {
        let text = prose.text.trim_end();
        let line = prose
            .line_spans()
            .rfind(|line| line.of(&prose.text).starts_with(EPILOGUE_OPENING))?;
        let dated = text[line.start + EPILOGUE_OPENING.len()..].strip_prefix(' ')?;
        let (DateReading::Day(day), length) = leading_date(dated)? else {
            return None;
        };
        let (date, rest) = dated.split_at(length);
        if date != day.to_string() {
            return None;
        }
        let rest = rest.strip_prefix(['.', ',']).unwrap_or(rest);
        let has_bugs = !rest.is_empty();
        if has_bugs {
            let bugs = rest.strip_prefix(' ')?.trim_start_matches(' ');
            let list = BugList::at(prose, text.len() - bugs.len())?;
            let starts_on_line = line.contains(list.numbers.first()?.start);
            let ends_comment = matches!(&text[list.end()..], "" | ".");
            if list.has_and || !starts_on_line || !ends_comment {
                return None;
            }
        }
        Some(Self {
            span: Span::new(line.start, text.len()),
            day,
            has_bugs,
        })
    }
}

/// The last line of a comment, as glepfix writes it: the removal date, the bugs, or both. Empty if there is neither.
pub(crate) fn ending_text(removal: Option<Date>, bugs: &[impl Display]) -> String {
    let mut sentences = Vec::from_iter(removal.map(|day| format!("{EPILOGUE_OPENING} {day}.")));
    let numbers: Vec<String> = bugs.iter().map(|number| format!("#{number}")).collect();
    match &numbers[..] {
        [] => {}
        [only] => sentences.push(format!("Bug {only}.")),
        _ => sentences.push(format!("Bugs {}.", numbers.join(", "))),
    }
    sentences.join("  ")
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum When {
    On(DateReading),
    /// `None` if the number is too large.
    InDays(Option<i64>),
    /// `after` or `not before`, which give no exact day.
    After(DateReading),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Phrase {
    pub(crate) span: Span,
    pub(crate) when: When,
}

impl Phrase {
    /// Whether the phrase gives a date and starts mid-line. Such a phrase is legal, but would be
    /// illegal as an epilogue without bugs.
    pub(crate) fn is_dated_inside_line(&self, prose: &Prose) -> bool {
        matches!(self.when, When::On(_)) && !prose.starts_line(self.span.start)
    }

    /// The removal date. `in N days` counts from the nearest author line above. `prose` must be built from `comment`.
    pub(crate) fn day(&self, comment: &[Line], prose: &Prose) -> Option<Date> {
        match self.when {
            When::On(reading) | When::After(reading) => reading.day(),
            When::InDays(count) => {
                let above = &comment[..prose.line_index(self.span.start)];
                let author = above.iter().rev().find_map(Line::author)?;
                add_days(author.date.day()?, count?)
            }
        }
    }
}

/// Matches a removal phrase up to its date, or the whole phrase if it ends in `in N days` or `in N weeks`.
static OPENING: LazyLock<Regex> = LazyLock::new(|| {
    let space = r"(?:[ \t]+|\n[ \t]*)";
    let period = format!(r"in{space}(?<count>[0-9]+){space}(?<unit>day|week)s?\b");
    let joint = format!("(?:{period}|on{space}|(?<after>after|not{space}before){space})");
    let words = format!("(?:mask(?:ed)?{space}for{space})?removal");
    let pattern = format!(r"(?i-u)\b{words}(?:[ \t]*:{space}?|{space}{joint}?)");
    Regex::new(&pattern).expect("the pattern is valid")
});

pub(crate) fn phrases(text: &str) -> Vec<Phrase> {
    // Most comments never mention removal, so they skip the regex.
    if !text.to_ascii_lowercase().contains("removal") {
        return Vec::new();
    }
    OPENING
        .captures_iter(text)
        .filter_map(|opening| phrase(text, &opening))
        .collect()
}

/// The first line that starts with `Removal on` but is not part of any of `phrases`.
pub(crate) fn false_removal_line(prose: &Prose, phrases: &[Phrase]) -> Option<Span> {
    prose.line_spans().find(|line| {
        line.of(&prose.text).starts_with(EPILOGUE_OPENING)
            && !phrases
                .iter()
                .any(|phrase| phrase.span.contains(line.start))
    })
}

/// The date of the comment's last removal phrase, in any kind of sentence. This date is reason enough
/// to leave an entry alone, but never to delete anything.
pub(crate) fn day_spoken_of(comment: &[Line]) -> Option<Date> {
    let prose = Prose::of(comment);
    phrases(&prose.text).last()?.day(comment, &prose)
}

fn phrase(text: &str, opening: &Captures) -> Option<Phrase> {
    let span = Span::from(opening.get(0)?.range());
    if let Some(count) = opening.name("count") {
        let is_weeks = opening["unit"].eq_ignore_ascii_case("week");
        let days_each = if is_weeks { 7 } else { 1 };
        let count = count.as_str().parse::<i64>().ok();
        let days = count.and_then(|count| count.checked_mul(days_each));
        return Some(Phrase {
            span,
            when: When::InDays(days),
        });
    }
    let (date, length) = leading_date(&text[span.end..])?;
    let when = if opening.name("after").is_some() {
        When::After(date)
    } else {
        When::On(date)
    };
    Some(Phrase {
        span: Span::new(span.start, span.end + length),
        when,
    })
}

/// A bug list, in parentheses or not, that ends a sentence.
pub(crate) struct ClosingBugs {
    /// The span includes the sentence's full stop.
    pub(crate) span: Span,
    /// The digits of each number.
    pub(crate) numbers: Vec<Span>,
}

impl ClosingBugs {
    /// Reads the bug list that starts exactly at `start`.
    pub(crate) fn at(prose: &Prose, start: usize) -> Option<Self> {
        let is_enclosed = prose.text[start..].starts_with('(');
        let list = BugList::at(prose, start + usize::from(is_enclosed))?;
        if is_enclosed && !prose.text[list.end()..].starts_with(')') {
            return None;
        }
        let end = prose.sentence_end(list.end() + usize::from(is_enclosed))?;
        Some(Self {
            span: Span::new(start, end),
            numbers: list.numbers,
        })
    }
}
