//! The author line: `Name <mail> (date)`, or `date; Name <mail>` as in a `ChangeLog`.

use super::date::{DateReading, contains_date, leading_date};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Person<'a> {
    pub name: &'a str,
    pub email: &'a str,
}

impl<'a> Person<'a> {
    /// Reads the `Name <mail>` that `text` starts with, and also returns the rest of `text`.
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

    /// Whether a word of the name starts with a digit, as a date would.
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

    /// Reads `date; Name <mail>`. `Person::parse` has left the date at the start of `dated.name`.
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

/// An author line without an address: `Name (DATE)`, or `DATE Name: text`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NameAndDate<'a> {
    pub name: &'a str,
    pub date: DateReading,
    /// The text after the colon. It is empty if the line has none.
    pub rest: &'a str,
}

impl<'a> NameAndDate<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let (head, rest) = text.split_once(':').unwrap_or((text, ""));
        let (name, date) = if let Some((date, length)) = leading_date(head) {
            (
                head[length..].trim_start_matches([';', ',', '-', ' ']),
                date,
            )
        } else {
            let (name, dated) = head.split_once('(')?;
            let dated = dated.trim_start();
            let (date, length) = leading_date(dated)?;
            if !matches!(dated[length..].trim(), ")" | ").") {
                return None;
            }
            (name, date)
        };
        let name = name.trim();
        may_be_name(name).then_some(Self {
            name,
            date,
            rest: rest.trim_start(),
        })
    }
}

fn may_be_name(text: &str) -> bool {
    const MAX_WORDS: usize = 4;
    let is_word = |word: &str| {
        word.starts_with(char::is_alphabetic)
            && word
                .chars()
                .all(|character| character.is_alphabetic() || "-.'’".contains(character))
    };
    (1..=MAX_WORDS).contains(&text.split_whitespace().count())
        && text.split_whitespace().all(is_word)
        && !text.ends_with('.')
}

/// The words that start a line like `Bo Reed: reason` or `bo: reason`, if they may be a name.
pub(crate) fn leading_name(text: &str) -> Option<&str> {
    const LABELS: [&str; 8] = [
        "broken", "bug", "bugs", "fixme", "note", "reason", "security", "todo",
    ];
    let text = text.trim_start_matches(['(', '[']);
    let end = [
        text.find([':', ',', ';', '(', ')', ']', '<']),
        text.find(" -"),
    ]
    .into_iter()
    .flatten()
    .min();
    let (head, tail) = text.split_at(end.unwrap_or(text.len()));
    let head = head.trim();
    if !may_be_name(head) {
        return None;
    }
    let is_name = match head.rsplit_once(' ') {
        Some((_, surname)) => {
            head.starts_with(char::is_uppercase) && surname.starts_with(char::is_uppercase)
        }
        // A single word counts as a nickname only if it labels the line, not if it starts a sentence.
        None => {
            tail.starts_with([':', ')', ']', ' '])
                && !LABELS.contains(&head.to_lowercase().as_str())
        }
    };
    is_name.then_some(head)
}

/// The words that end a line like `Broken. -- Bo Reed`, if they may be a name.
pub(crate) fn trailing_name(text: &str) -> Option<&str> {
    let start = ["-- ", "— ", ". -", " ~"]
        .iter()
        .filter_map(|mark| Some(text.rfind(mark)? + mark.len()))
        .max()?;
    let name = text[start..].trim_start_matches(['-', ' ']);
    may_be_name(name).then_some(name)
}

pub(crate) fn resembles_author_line(text: &str) -> bool {
    text.contains('@') || contains_date(text)
}
