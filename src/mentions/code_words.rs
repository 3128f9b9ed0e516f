//! The words of a script outside its comments and messages. The script may build a package name from them.

use foldhash::HashMap;

use crate::syntax::references::{self, NamePattern};
use crate::syntax::shell::lexer::Lexed;

/// Maps each word to the offset of its first occurrence.
pub(super) struct CodeWords<'a>(HashMap<&'a str, usize>);

impl<'a> CodeWords<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let lexed = Lexed::of(text);
        let mut words = HashMap::default();
        for word in references::bare_names(text) {
            // A component of a path or URL does not count as a word.
            let is_in_path =
                text[..word.start].ends_with('/') && !text[..word.start].ends_with("}/");
            if !lexed.is_balanced || !(is_in_path || lexed.at(word.start).role.is_prose()) {
                words.entry(word.of(text)).or_insert(word.start);
            }
        }
        Self(words)
    }

    /// Whether some word equals `name` without its category, either alone or appended to `pattern.start`.
    pub(super) fn could_complete(&self, pattern: &NamePattern, name: &str) -> bool {
        let bare_name = name.rsplit('/').next().unwrap_or(name);
        let is_word = |text: &str| text.is_empty() || self.0.contains_key(text);
        is_word(bare_name) || bare_name.strip_prefix(&pattern.start).is_some_and(is_word)
    }

    /// In an ebuild, `${PN}` and `${P}` stand for the name of its package.
    pub(super) fn of_ebuild(text: &'a str, package: &'a str) -> Self {
        let mut words = Self::of(text);
        if let Some(offset) = words.offset_of("PN").or(words.offset_of("P")) {
            words.0.entry(package).or_insert(offset);
        }
        words
    }

    pub(super) fn offset_of(&self, word: &str) -> Option<usize> {
        self.0.get(word).copied()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &'a str> {
        self.0.keys().copied()
    }
}
