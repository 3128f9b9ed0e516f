//! A value of which some parts may not be known.

/// Stands for any text, perhaps an empty one. No script that is read has this character.
pub(super) const GAP: char = '\0';

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Text(pub(super) String);

/// A word of a [`Text`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct TextWord<'a>(&'a str);

impl Text {
    pub(crate) fn unsure() -> Self {
        Self(GAP.into())
    }

    pub(crate) fn known(&self) -> Option<&str> {
        known(&self.0)
    }

    pub(crate) fn words(&self) -> impl Iterator<Item = TextWord<'_>> {
        self.0.split_ascii_whitespace().map(TextWord)
    }

    pub(crate) fn known_words(&self) -> impl Iterator<Item = &str> {
        self.words().filter_map(TextWord::known)
    }
}

impl<'a> TextWord<'a> {
    pub(crate) fn known(self) -> Option<&'a str> {
        known(self.0)
    }

    /// What stands before the first part that is not known.
    pub(crate) fn known_start(self) -> &'a str {
        self.0.split(GAP).next().unwrap_or_default()
    }

    pub(crate) fn starts_with_any(self, starts: &[&str]) -> bool {
        starts.iter().any(|start| self.0.starts_with(start))
    }

    pub(crate) fn known_parts(self) -> impl Iterator<Item = &'a str> {
        self.0.split(GAP)
    }
}

pub(super) fn known(text: &str) -> Option<&str> {
    (!text.contains(GAP)).then_some(text)
}

/// `None` if that depends on a part that is not known.
pub(super) fn is_empty(text: &str) -> Option<bool> {
    if !text.is_empty() && text.chars().all(|character| character == GAP) {
        None
    } else {
        Some(text.is_empty())
    }
}
