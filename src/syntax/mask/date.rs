//! Dates as people have written them in masks.

use std::sync::LazyLock;

use jiff::civil::Date;
use regex::Regex;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Day(Date),
    /// Day first and month first give two different days.
    Ambiguous,
    Impossible,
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

/// The shapes of a date. Which part is which is decided afterwards.
static SHAPES: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let (year, number, word) = ("[0-9]{4}", "[0-9]{1,2}", r"[a-z]{3,9}\.?");
    let (day, before_year) = ("[0-9]{1,2}(?:st|nd|rd|th)?", r"(?:,\s*|\s+)");
    let numeric = ["-", "/", r"\."]
        .map(|mark| {
            format!("{year}{mark}{number}{mark}{number}|{number}{mark}{number}{mark}{year}")
        })
        .join("|");
    Regex::new(&format!(
        r"(?i-u)^(?:{numeric}|[0-9]{{8}}|{day}\s+{word}{before_year}{year}|{word}\s+{day}{before_year}{year})\b"
    ))
    .ok()
});

/// Reads the date that `text` starts with, and gives its length.
pub fn leading_date(text: &str) -> Option<(Reading, usize)> {
    let written = SHAPES.as_ref()?.find(text)?.as_str();
    let parts: Vec<&str> = written
        .split(|character: char| !character.is_ascii_alphanumeric())
        .filter(|part| !part.is_empty())
        .collect();
    let number = |part: &str| {
        part.trim_end_matches(char::is_alphabetic)
            .parse::<i16>()
            .ok()
    };
    let date = |year, month: i16, day| {
        Date::new(
            number(year)?,
            month.try_into().ok()?,
            number(day)?.try_into().ok()?,
        )
        .ok()
    };
    let days = match parts[..] {
        [compact] => [
            date(&compact[..4], number(&compact[4..6])?, &compact[6..]),
            None,
        ],
        [year, month, day] if year.len() == 4 && crate::syntax::version::is_digits(year) => {
            [date(year, number(month)?, day), None]
        }
        [name, day, year] | [day, name, year] if number(name).is_none() => {
            [date(year, month_named(name)?, day), None]
        }
        [first, second, year] => [
            date(year, number(second)?, first),
            date(year, number(first)?, second),
        ],
        _ => return None,
    };
    let reading = match days {
        [Some(one), Some(other)] if one != other => Reading::Ambiguous,
        [Some(day), _] | [_, Some(day)] => Reading::Day(day),
        [None, None] => Reading::Impossible,
    };
    Some((reading, written.len()))
}

fn month_named(name: &str) -> Option<i16> {
    let name = name.to_ascii_lowercase();
    (1..)
        .zip(MONTHS)
        .find(|(_, month)| {
            *month == name || month[..3] == name || (name == "sept" && month.starts_with("sept"))
        })
        .map(|(number, _)| number)
}

pub fn contains_date(text: &str) -> bool {
    let starts_word = |&at: &usize| !text[..at].ends_with(char::is_alphanumeric);
    text.char_indices()
        .map(|(at, _)| at)
        .filter(starts_word)
        .any(|at| leading_date(&text[at..]).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_gives_the_same_day() {
        let forms = "2014-9-25|2014/09/25|2014.9.25|20140925|25 Sep 2014|25th september 2014|Sept 25, 2014|SEP. 25 2014|25/09/2014|09-25-2014|25.09.2014";
        for form in forms.split('|') {
            assert_eq!(
                leading_date(form),
                Some((Reading::Day(Date::constant(2014, 9, 25)), form.len())),
                "{form}"
            );
        }
    }

    #[test]
    fn nothing_is_guessed() {
        let read = |text| leading_date(text).map(|(reading, _)| reading);
        assert_eq!(read("03/04/2014"), Some(Reading::Ambiguous));
        assert_eq!(read("2014-02-30"), Some(Reading::Impossible));
        assert_eq!(
            ["12 Mar 14", "2014-03/12", "12 Mars 2014", "201403121"].map(read),
            [None; 4]
        );
    }
}
