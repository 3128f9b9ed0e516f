//! Dates as people have written them in masks.

use std::sync::LazyLock;

use jiff::civil::Date;
use regex::Regex;

use crate::syntax::version::is_digits;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DateReading {
    Day(Date),
    /// Day first and month first give two different days.
    Ambiguous,
    Impossible,
}

impl DateReading {
    pub(crate) fn day(self) -> Option<Date> {
        match self {
            Self::Day(day) => Some(day),
            Self::Ambiguous | Self::Impossible => None,
        }
    }
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// A date has a digit within this many bytes: room for the longest month name and some spaces.
const FIRST_DIGIT_WITHIN: usize = 20;

/// The date formats. `leading_date` decides afterwards which part is the day, the month and the year.
static SHAPES: LazyLock<Regex> = LazyLock::new(|| {
    let year = "[0-9]{4}";
    let number = "[0-9]{1,2}";
    let day = "[0-9]{1,2}(?:st|nd|rd|th)?";
    let month = "[a-z]{3,9}";
    // A month name makes the date unambiguous, so nearly any punctuation may separate it from the numbers.
    let gap = r"(?:\s*[-/.,()\[\]]{1,2}\s*|\s+)";
    let mut shapes = Vec::new();
    for mark in ["-", "/", r"\."] {
        shapes.push(format!("{year}{mark}{number}{mark}{number}"));
        shapes.push(format!("{number}{mark}{number}{mark}{year}"));
    }
    shapes.push("[0-9]{8}".into());
    shapes.push(format!("{day}{gap}?{month}{gap}?{year}"));
    shapes.push(format!("{month}{gap}{day}{gap}{year}"));
    shapes.push(format!("{year}{gap}{month}{gap}{day}"));
    Regex::new(&format!(r"(?i-u)^(?:{})\b", shapes.join("|"))).expect("the pattern is valid")
});

/// Reads the date that `text` starts with, and also returns the date's length in bytes.
pub(crate) fn leading_date(text: &str) -> Option<(DateReading, usize)> {
    let written = match leading_iso_date(text) {
        Some(written) => written,
        None if text
            .bytes()
            .take(FIRST_DIGIT_WITHIN)
            .any(|byte| byte.is_ascii_digit()) =>
        {
            SHAPES.find(text)?.as_str()
        }
        None => return None,
    };
    let parts = parts_of(written);
    let reading = match parts[..] {
        [compact] => read_day(&compact[..4], number(&compact[4..6])?, &compact[6..]),
        [year, month, day] if year.len() == 4 && is_digits(year) => {
            read_day(year, number(month).or_else(|| month_named(month))?, day)
        }
        [month, day, year] | [day, month, year] if number(month).is_none() => {
            read_day(year, month_named(month)?, day)
        }
        [first, second, year] => {
            let day_first = read_day(year, number(second)?, first);
            let month_first = read_day(year, number(first)?, second);
            match (day_first, month_first) {
                (DateReading::Day(one), DateReading::Day(other)) if one != other => {
                    DateReading::Ambiguous
                }
                (DateReading::Day(_), _) => day_first,
                _ => month_first,
            }
        }
        _ => return None,
    };
    Some((
        reading,
        written.len() + closing_bracket_length(written, &text[written.len()..]),
    ))
}

/// The numbers and the month's name. The letters of `1st` and `2nd` are left out.
fn parts_of(written: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    let is_same_kind = |one: &u8, next: &u8| {
        one.is_ascii_digit() == next.is_ascii_digit()
            && one.is_ascii_alphabetic() == next.is_ascii_alphabetic()
    };
    let mut start = 0;
    for run in written.as_bytes().chunk_by(is_same_kind) {
        let part = &written[start..start + run.len()];
        start += run.len();
        if is_digits(part) || (run[0].is_ascii_alphabetic() && run.len() > "th".len()) {
            parts.push(part);
        }
    }
    parts
}

/// 1 if `rest` closes a bracket that the date opened, as after `27 Sep (2015`; otherwise 0.
fn closing_bracket_length(written: &str, rest: &str) -> usize {
    let last_bracket = written
        .chars()
        .rfind(|character| "()[]".contains(*character));
    let is_closed = match last_bracket {
        Some('(') => rest.starts_with(')'),
        Some('[') => rest.starts_with(']'),
        _ => false,
    };
    usize::from(is_closed)
}

/// A fast path for `YYYY-MM-DD`. Nearly every date has this format, so most runs never compile `SHAPES`.
fn leading_iso_date(text: &str) -> Option<&str> {
    let (written, rest) = text.split_at_checked("YYYY-MM-DD".len())?;
    let lengths = written
        .split('-')
        .map(|part| is_digits(part).then_some(part.len()));
    let is_whole = !rest.starts_with(|next: char| next.is_ascii_alphanumeric() || next == '_');
    (lengths.eq([Some(4), Some(2), Some(2)]) && is_whole).then_some(written)
}

/// A day or a month.
fn number(part: &str) -> Option<i8> {
    part.parse().ok()
}

fn read_day(year: &str, month: i8, day: &str) -> DateReading {
    if let Ok(year) = year.parse()
        && let Some(day) = number(day)
        && let Ok(date) = Date::new(year, month, day)
    {
        return DateReading::Day(date);
    }
    DateReading::Impossible
}

fn month_named(name: &str) -> Option<i8> {
    let name = name.to_ascii_lowercase();
    let name = if name == "sept" { "sep" } else { &name };
    for (number, month) in (1..).zip(MONTHS) {
        if name == month || name == &month[..3] {
            return Some(number);
        }
    }
    None
}

pub(crate) fn contains_date(text: &str) -> bool {
    let starts_word = |&at: &usize| !text[..at].ends_with(char::is_alphanumeric);
    text.char_indices()
        .map(|(at, _)| at)
        .filter(starts_word)
        .any(|at| leading_date(&text[at..]).is_some())
}

pub(crate) fn add_days(day: Date, count: i64) -> Option<Date> {
    day.checked_add(jiff::Span::new().try_days(count).ok()?)
        .ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_gives_the_same_day() {
        let forms = "2014-9-25|2014/09/25|2014.9.25|20140925|25 Sep 2014|25, Sep 2014|\
                     25th september 2014|Sept 25, 2014|SEP. 25 2014|\
                     25/09/2014|09-25-2014|25.09.2014|25/Sep/2014|25-Sep-2014|25 Sep (2014)|\
                     Sep-25-2014|Sep 25 [2014]|2014-Sep-25|25. Sep. 2014|25Sep2014";
        for form in forms.split('|') {
            assert_eq!(
                leading_date(form),
                Some((DateReading::Day(Date::constant(2014, 9, 25)), form.len())),
                "{form}"
            );
        }
    }

    #[test]
    fn nothing_is_guessed() {
        let read = |text| leading_date(text).map(|(reading, _)| reading);
        assert_eq!(read("03/04/2014"), Some(DateReading::Ambiguous));
        assert_eq!(read("2014-02-30"), Some(DateReading::Impossible));
        assert_eq!(
            ["12 Mar 14", "2014-03/12", "12 Mars 2014", "201403121"].map(read),
            [None; 4]
        );
    }
}
