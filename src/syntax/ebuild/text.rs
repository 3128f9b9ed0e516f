//! A value of which some parts may not be known.

use crate::syntax::atom::Atom;

/// Marks an unknown part of a value, which may be any text or empty. The parser rejects scripts with this character.
pub(super) const GAP: char = '\0';

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Text(pub(super) String);

/// A word of a [`Text`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TextWord<'a>(&'a str);

pub(crate) struct KnownDependency<'a> {
    pub(crate) name: &'a str,
    /// The whole dependency, if its version and slot are known. Its flags may have gaps.
    pub(crate) specification: Option<&'a str>,
}

impl Text {
    pub(crate) fn unsure() -> Self {
        Self(GAP.into())
    }

    pub(crate) fn known(&self) -> Option<&str> {
        known(&self.0)
    }

    /// The text with a NUL for each part that is not known.
    pub(crate) fn with_gaps(&self) -> &str {
        &self.0
    }

    pub(crate) fn followed_by(&self, other: &Self) -> Self {
        Self(format!("{} {}", self.0, other.0))
    }

    /// Reads the text as a list of dependencies, and gives each one whose name is known. Blockers are left out.
    pub(crate) fn known_dependencies(&self) -> impl Iterator<Item = KnownDependency<'_>> {
        self.words().filter_map(|word| {
            let start = word.known_start();
            // In a word with a gap, the name is complete only if a `:` or `[` comes before the gap.
            let (versioned, _) = start
                .split_once([':', '['])
                .or_else(|| Some((word.known()?, "")))?;
            let name = Atom::parse_loosely(versioned).ok()?.name;
            if !name.contains('/') {
                return None;
            }
            let specification = if start.contains('[') {
                Some(word.0)
            } else {
                word.known()
            };
            Some(KnownDependency {
                name,
                specification,
            })
        })
    }

    pub(crate) fn words(&self) -> impl Iterator<Item = TextWord<'_>> {
        // `split_ascii_whitespace` is slow on a list of hundreds of URLs.
        let mut rest = self.0.as_str();
        std::iter::from_fn(move || {
            rest = rest.trim_ascii_start();
            let length = memchr::memchr3(b' ', b'\t', b'\n', rest.as_bytes()).unwrap_or(rest.len());
            let word = &rest[..length];
            rest = &rest[length..];
            (length > 0).then_some(TextWord(word.trim_ascii_end()))
        })
    }

    pub(crate) fn known_words(&self) -> impl Iterator<Item = &str> {
        self.words().filter_map(TextWord::known)
    }
}

impl<'a> TextWord<'a> {
    pub(crate) fn known(self) -> Option<&'a str> {
        known(self.0)
    }

    /// The text before the first gap.
    pub(crate) fn known_start(self) -> &'a str {
        &self.0[..first_gap(self.0).unwrap_or(self.0.len())]
    }

    /// Whether the gaps can be filled so that the result is `word`.
    pub(crate) fn could_be(self, word: &str) -> bool {
        let mut parts = self.known_parts();
        let Some(mut rest) = word.strip_prefix(parts.next().unwrap_or_default()) else {
            return false;
        };
        let Some(last) = parts.next_back() else {
            return rest.is_empty();
        };
        for part in parts {
            let Some((_, after)) = rest.split_once(part) else {
                return false;
            };
            rest = after;
        }
        rest.ends_with(last)
    }

    pub(crate) fn is(self, text: &str) -> bool {
        self.0 == text
    }

    pub(crate) fn starts_with_any(self, starts: &[&str]) -> bool {
        starts.iter().any(|start| self.0.starts_with(start))
    }

    pub(crate) fn known_parts(self) -> impl DoubleEndedIterator<Item = &'a str> {
        self.0.split(GAP)
    }
}

pub(super) fn known(text: &str) -> Option<&str> {
    first_gap(text).is_none().then_some(text)
}

fn first_gap(text: &str) -> Option<usize> {
    memchr::memchr(GAP as u8, text.as_bytes())
}

/// `None` if `text` consists only of gaps, which may or may not be empty.
pub(super) fn is_empty(text: &str) -> Option<bool> {
    if !text.is_empty() && text.chars().all(|character| character == GAP) {
        None
    } else {
        Some(text.is_empty())
    }
}
