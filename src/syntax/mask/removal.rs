//! Talk of removal: GLEP 84's epilogue, and the phrases that came before it.

use std::sync::LazyLock;

use jiff::civil::Date;
use regex::Regex;

use super::bugs::BugList;
use super::date::{Reading, leading_date};
use super::prose::Prose;
use crate::syntax::Span;

pub const EPILOGUE_OPENING: &str = "Removal on";

/// `Removal on YYYY-MM-DD`, with or without bugs, from the start of a line to the end of the comment.
pub struct Epilogue {
    pub span: Span,
    pub day: Date,
    pub has_bugs: bool,
}

impl Epilogue {
    pub fn find(prose: &Prose) -> Option<Self> {
        let text = prose.text.trim_end();
        let start = prose
            .line_spans()
            .rfind(|line| line.of(&prose.text).starts_with(EPILOGUE_OPENING))?
            .start;
        let written = text[start + EPILOGUE_OPENING.len()..].strip_prefix(' ')?;
        let (Reading::Day(day), length) = leading_date(written)? else {
            return None;
        };
        let rest = written
            .strip_prefix(&day.to_string())
            .filter(|rest| rest.len() + length == written.len())?;
        let rest = rest.strip_prefix(['.', ',']).unwrap_or(rest);
        let has_bugs = !rest.is_empty();
        if has_bugs {
            let list = BugList::at(
                prose,
                text.len() - rest.strip_prefix(' ')?.trim_start_matches(' ').len(),
            )?;
            let is_on_line =
                prose.line_index(list.numbers.first()?.start) == prose.line_index(start);
            if list.has_and || !is_on_line || !matches!(&text[list.end()..], "" | ".") {
                return None;
            }
        }
        Some(Self {
            span: Span::new(start, text.len()),
            day,
            has_bugs,
        })
    }
}

#[derive(Debug, Clone, Copy)]
pub enum When {
    On(Reading),
    /// Nothing if the number is beyond reason.
    InDays(Option<i64>),
    /// `after` or `not before`, which name no day exactly.
    After(Reading),
}

#[derive(Debug, Clone, Copy)]
pub struct Phrase {
    pub span: Span,
    pub when: When,
}

static OPENING: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let space = r"(?:[ \t]+|\n[ \t]*)";
    let period = format!(r"in{space}(?<count>[0-9]+){space}(?<unit>day|week)s?\b");
    let joint = format!("(?:{period}|on{space}|(?<after>after|not{space}before){space})");
    Regex::new(&format!(
        r"(?i-u)\b(?:mask(?:ed)?{space}for{space})?removal(?:[ \t]*:{space}?|{space}{joint}?)"
    ))
    .ok()
});

pub fn phrases(text: &str) -> impl Iterator<Item = Phrase> {
    OPENING
        .iter()
        .flat_map(|opening| opening.captures_iter(text))
        .filter_map(|found| {
            let span = Span::from(found.get(0)?.range());
            if let (Some(count), Some(unit)) = (found.name("count"), found.name("unit")) {
                let days_each = if unit.as_str().eq_ignore_ascii_case("week") {
                    7
                } else {
                    1
                };
                return Some(Phrase {
                    span,
                    when: When::InDays(
                        count
                            .as_str()
                            .parse::<i64>()
                            .ok()
                            .and_then(|count| count.checked_mul(days_each)),
                    ),
                });
            }
            let (date, length) = leading_date(&text[span.end..])?;
            let when = if found.name("after").is_some() {
                When::After(date)
            } else {
                When::On(date)
            };
            Some(Phrase {
                span: Span::new(span.start, span.end + length),
                when,
            })
        })
}

/// A bug list, in parentheses or not, that starts here and ends a sentence; and the offset behind that sentence.
pub fn closing_bug_list(prose: &Prose, start: usize) -> Option<(BugList, usize)> {
    let is_enclosed = prose.text[start..].starts_with('(');
    let list = BugList::at(prose, start + usize::from(is_enclosed))?;
    if is_enclosed && !prose.text[list.end()..].starts_with(')') {
        return None;
    }
    let end = prose.sentence_end(list.end() + usize::from(is_enclosed))?;
    Some((list, end))
}
