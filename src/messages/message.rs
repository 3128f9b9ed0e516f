//! A problem, and what to do about it.

use std::borrow::Cow;
use std::fmt;
use std::sync::LazyLock;

use regex::Regex;

/// Characters that [`shorten`] keeps at each end of a text.
const KEPT_CHARACTERS: usize = 200;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Message {
    /// What is wrong.
    pub problem: Cow<'static, str>,
    /// What to do about the problem.
    pub help: Option<Cow<'static, str>>,
}

/// A line number in a message, as in `on line 12` or `1Q-2025:12`.
static PLACE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(\bline |:)[0-9]+\b").expect("the pattern is valid"));

impl Message {
    /// The problem without line numbers, so that it stays the same when lines are added to a file.
    pub(crate) fn problem_without_places(&self) -> Cow<'_, str> {
        PLACE.replace_all(&self.problem, "$1")
    }

    pub(crate) fn new(problem: impl Into<Cow<'static, str>>) -> Self {
        Self {
            problem: problem.into(),
            help: None,
        }
    }

    pub(crate) fn help(self, help: impl Into<Cow<'static, str>>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    /// Bounds the size of a message that quotes something very long.
    pub(crate) fn shortened(self) -> Self {
        Self {
            problem: shorten(self.problem),
            help: self.help.map(shorten),
        }
    }

    /// The problem and the help as one line of bounded length.
    pub(crate) fn one_line(&self) -> Cow<'static, str> {
        shorten(self.to_string().into())
    }
}

impl From<&'static str> for Message {
    fn from(problem: &'static str) -> Self {
        Self::new(problem)
    }
}

impl From<String> for Message {
    fn from(problem: String) -> Self {
        Self::new(problem)
    }
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.help {
            Some(help) => write!(out, "{}; {help}", self.problem),
            None => out.write_str(&self.problem),
        }
    }
}

/// Joins the first `MAX_PLACES` places for a message, and says how many more there are.
pub(crate) fn listed(places: &[String]) -> String {
    const MAX_PLACES: usize = 20;
    let first = places[..places.len().min(MAX_PLACES)].join(", ");
    match places.len().checked_sub(MAX_PLACES) {
        None | Some(0) => first,
        Some(more) => format!("{first} and {more} more"),
    }
}

/// Cuts the middle out of a long text. The end stays, because it says what to do.
pub(crate) fn shorten(text: Cow<'static, str>) -> Cow<'static, str> {
    if text.len() <= 2 * KEPT_CHARACTERS {
        return text;
    }
    let head_end = text.char_indices().nth(KEPT_CHARACTERS);
    let tail_start = text.char_indices().nth_back(KEPT_CHARACTERS);
    match (head_end, tail_start) {
        (Some((head_end, _)), Some((tail_start, _))) if head_end < tail_start => {
            format!("{}…{}", &text[..head_end], &text[tail_start..]).into()
        }
        _ => text,
    }
}
