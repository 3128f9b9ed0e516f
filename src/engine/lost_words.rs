//! The guard for XML: each word of the text and of the attributes is still there after the whole
//! run, unless an edit has declared that it may go. This shares no code with the parser, so it also
//! holds for a file that had to be repaired.

use std::sync::LazyLock;

use foldhash::HashSet;
use regex::Regex;

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
}

/// What follows a `<`, without the name of its tag. The declaration and the DOCTYPE say nothing
/// about the package.
fn without_tag_name(after_bracket: &str) -> &str {
    if after_bracket.starts_with("?xml") || after_bracket.starts_with("!DOCTYPE") {
        return after_bracket.split_once('>').map_or("", |(_, rest)| rest);
    }
    let name = after_bracket.trim_start_matches('/');
    name.trim_start_matches(|character: char| {
        character.is_alphanumeric() || "-_.:".contains(character)
    })
}

/// The first word of `before` that is neither in `after` nor in `discarded`.
pub(crate) fn first(before: &str, after: &str, discarded: &str) -> Option<String> {
    static END_TAG_OR_DOCTYPE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"</[^<>]*>|<!DOCTYPE(?:"[^"]*"|'[^']*'|[^>])*>"#)
            .expect("the pattern is valid")
    });
    let kept: HashSet<&str> = words(after).chain(words(discarded)).collect();
    let lost: Vec<&str> = said(before).filter(|word| !kept.contains(word)).collect();
    if lost.is_empty() {
        return None;
    }
    // Dropping a stray end tag from the middle of a word joins its halves, which loses nothing.
    // Nor does replacing a DOCTYPE that has a `>` in its URL.
    let joined = END_TAG_OR_DOCTYPE.replace_all(before, "");
    let whole_words: HashSet<&str> = said(&joined).collect();
    lost.into_iter()
        .find(|word| whole_words.contains(word))
        .map(String::from)
}

fn said(text: &str) -> impl Iterator<Item = &str> {
    text.split('<').map(without_tag_name).flat_map(words)
}
