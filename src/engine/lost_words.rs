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

/// What follows a `<`, without the name of its tag. The declaration says nothing about the package.
fn without_tag_name(after_bracket: &str) -> &str {
    if after_bracket.starts_with("?xml") {
        return after_bracket.split_once('>').map_or("", |(_, rest)| rest);
    }
    let name = after_bracket.trim_start_matches('/');
    name.trim_start_matches(|character: char| {
        character.is_alphanumeric() || "-_.:".contains(character)
    })
}

/// The words that must stay. The name and the URL in a DOCTYPE are not among them, but its
/// internal subset is.
fn said(text: &str) -> impl Iterator<Item = &str> {
    static DOCTYPE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"<!DOCTYPE(?:"[^"]*"|'[^']*'|[^<>])*"#).expect("the pattern is valid")
    });
    DOCTYPE
        .split(text)
        .flat_map(|part| part.split('<'))
        .map(without_tag_name)
        .flat_map(words)
}

/// The first word of `before` that is neither in `after` nor in `discarded`.
pub(crate) fn first(before: &str, after: &str, discarded: &str) -> Option<String> {
    static END_TAG: LazyLock<Regex> =
        LazyLock::new(|| Regex::new("</[^<>]*>").expect("the pattern is valid"));
    let mut lost: HashSet<&str> = said(before).collect();
    for kept in words(after).chain(words(discarded)) {
        lost.remove(kept);
    }
    if lost.is_empty() {
        return None;
    }
    // Dropping a stray end tag from the middle of a word joins its halves, which loses nothing.
    let joined = END_TAG.replace_all(before, "");
    said(&joined)
        .find(|word| lost.contains(word))
        .map(String::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_url_of_a_doctype_may_go_and_its_subset_may_not() {
        let lost = |doctype: &str| first(&format!("{doctype}<a>kept</a>"), "<a>kept</a>", "");
        assert_eq!(lost("<!DOCTYPE a SYSTEM 'one>two<three four'>"), None);
        assert_eq!(lost("<!DOCTYPE a>stray").as_deref(), Some("stray"));
        let subset = "<!DOCTYPE a [<!ENTITY e 'text'>]>";
        assert_eq!(lost(subset).as_deref(), Some("ENTITY"));
    }
}
