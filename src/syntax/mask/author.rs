//! The author line: `Name <mail> (date)`.

use super::date::{Reading, leading_date};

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

    pub(crate) fn author_line(self, day: jiff::civil::Date) -> String {
        format!("{} <{}> ({day})", self.name, self.email)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct AuthorLine<'a> {
    pub person: Person<'a>,
    pub date: Reading,
}

impl<'a> AuthorLine<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let (person, rest) = Person::parse(text)?;
        let rest = rest.strip_prefix('(').unwrap_or(rest).trim_start();
        let (date, length) = leading_date(rest)?;
        let tail: String = rest[length..].split_whitespace().take(4).collect();
        matches!(tail.as_str(), "" | ")" | "." | ")." | ".)").then_some(Self { person, date })
    }
}
