//! The last line of an entry's comment: the removal date, the bugs, or both.

use std::sync::LazyLock;

use jiff::civil::Date;
use regex::Regex;

use crate::syntax::Span;
use crate::syntax::mask::Line;

pub(super) const NEEDS_MASK: &str =
    "last rites are only allowed in a package.mask; remove either --removal or --file";
pub(super) const NEEDS_BUG: &str =
    "last rites need a bug number; pass --bug N or --allow-removal-without-bug";

static ENDING: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(?:Removal on (\d{4}-\d\d-\d\d)[.,]? *)?([Bb]ugs? #\d+(?:,? #\d+)*\.?)?$")
        .expect("the pattern is valid")
});

#[derive(Default)]
pub(super) struct Ending {
    pub(super) removal: Option<Date>,
    pub(super) bugs: Vec<u32>,
}

impl Ending {
    /// Parses the last lines of `comment`, if they have only a removal date or bugs. Also returns their span.
    pub(super) fn of(comment: &[Line]) -> Option<(Self, Span)> {
        const MAX_LINES: usize = 4;
        let end = comment.last()?.span().end;
        (comment.len().saturating_sub(MAX_LINES)..comment.len()).find_map(|first| {
            let texts: Vec<&str> = comment[first..]
                .iter()
                .map(|line| line.text().trim())
                .collect();
            let ending = Self::parse(&texts.join(" "))?;
            Some((ending, Span::new(comment[first].span().start, end)))
        })
    }

    fn parse(text: &str) -> Option<Self> {
        let parts = ENDING.captures(text).filter(|_| !text.is_empty())?;
        let mut ending = Self::default();
        if let Some(day) = parts.get(1) {
            ending.removal = Some(day.as_str().parse().ok()?);
        }
        let list = parts.get(2).map_or("", |list| list.as_str());
        for number in list.split('#').skip(1) {
            ending
                .bugs
                .push(number.trim_end_matches([',', '.', ' ']).parse().ok()?);
        }
        Some(ending)
    }
}
