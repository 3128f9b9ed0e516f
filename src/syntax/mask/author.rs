//! The author line: `Name <mail> (date)`.

use super::date::{Reading, leading_date};

#[derive(Debug, Clone, Copy)]
pub struct Person<'a> {
    pub name: &'a str,
    pub email: &'a str,
}

impl<'a> Person<'a> {
    /// Reads the `Name <mail>` that a text starts with, and gives what follows.
    pub fn parse(text: &'a str) -> Option<(Self, &'a str)> {
        let (name, rest) = text.split_once('<')?;
        let (email, rest) = rest.split_once(['>', ')'])?;
        let (name, email) = (name.trim(), email.trim());
        let is_name = !name.is_empty() && !name.starts_with('#') && !name.contains('>');
        let is_address = email
            .split_once('@')
            .is_some_and(|(user, host)| !user.is_empty() && !host.is_empty())
            && !email.contains(|character: char| character.is_whitespace() || character == '<');
        (is_name && is_address).then_some((Self { name, email }, rest.trim()))
    }

    pub fn signed_on(self, day: jiff::civil::Date) -> String {
        format!("{} <{}> ({day})", self.name, self.email)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct AuthorLine<'a> {
    pub person: Person<'a>,
    pub date: Reading,
}

impl<'a> AuthorLine<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let (person, rest) = Person::parse(text)?;
        let rest = rest.strip_prefix('(').unwrap_or(rest).trim_start();
        let (date, length) = leading_date(rest)?;
        let tail: String = rest[length..].split_whitespace().take(4).collect();
        matches!(tail.as_str(), "" | ")" | "." | ")." | ".)").then_some(Self { person, date })
    }
}
