//! The author line: `Name <mail> (date)`, or `date; Name <mail>` as in a `ChangeLog`.

use super::date::{DateReading, leading_date};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Person<'a> {
    pub name: &'a str,
    pub email: &'a str,
}

impl<'a> Person<'a> {
    /// Reads the `Name <mail>` that a text starts with, and gives what follows.
    pub(crate) fn parse(text: &'a str) -> Option<(Self, &'a str)> {
        let (name, rest) = text.split_once('<')?;
        let (email, rest) = rest.split_once(['>', ')'])?;
        let name = name.trim();
        let email = email.trim();
        let is_name = !name.is_empty() && !name.starts_with('#') && !name.contains('>');
        let (user, host) = email.split_once('@')?;
        let is_address = !user.is_empty()
            && !host.is_empty()
            && !email.contains(|character: char| character.is_whitespace() || character == '<');
        (is_name && is_address).then_some((Self { name, email }, rest.trim()))
    }

    /// Whether the words before the address are more likely part of a sentence than a name.
    pub(crate) fn is_in_sentence(self) -> bool {
        let joining_words = ["at", "by", "contact", "from", "see", "to", "with"];
        self.name
            .split_whitespace()
            .any(|word| joining_words.contains(&word.trim_end_matches(':')))
    }

    /// Whether the name has something like a date in it.
    pub(crate) fn has_number(self) -> bool {
        self.name.split_whitespace().any(|word| {
            word.trim_start_matches('(')
                .starts_with(|first: char| first.is_ascii_digit())
        })
    }

    pub(crate) fn author_line(self, day: jiff::civil::Date) -> String {
        format!("{} <{}> ({day})", self.name, self.email)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct AuthorLine<'a> {
    pub person: Person<'a>,
    pub date: DateReading,
}

impl<'a> AuthorLine<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let (person, rest) = Person::parse(text)?;
        if matches!(rest, "" | "." | ":") {
            return Self::in_changelog_order(person);
        }
        let rest = rest.strip_prefix('(').unwrap_or(rest).trim_start();
        let (date, length) = leading_date(rest)?;
        let tail: String = rest[length..].split_whitespace().take(4).collect();
        matches!(tail.as_str(), "" | ")" | "." | ")." | ".)").then_some(Self { person, date })
    }

    /// Here the date has been read as the start of the name.
    fn in_changelog_order(dated: Person<'a>) -> Option<Self> {
        let (date, length) = leading_date(dated.name)?;
        let rest = dated.name[length..].trim_start();
        let name = rest.strip_prefix([';', ',']).unwrap_or(rest).trim_start();
        // Without the semicolon it may be a sentence: "2024-03-09, reported by Ann <…>".
        let is_name = rest.starts_with(';')
            || name
                .split_whitespace()
                .all(|word| word.starts_with(char::is_uppercase));
        if !is_name || name.is_empty() || name.starts_with('#') {
            return None;
        }
        Some(Self {
            person: Person { name, ..dated },
            date,
        })
    }
}
