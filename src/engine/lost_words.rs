//! The guard for XML: each word of the text and of the attributes must still be there after the whole
//! run, unless an edit has declared the word as discarded. The guard shares no code with the parser, so
//! it also works on a file that had to be repaired.

use std::ops::Range;
use std::sync::LazyLock;

use foldhash::{HashSet, HashSetExt};
use regex::Regex;

const TYPICAL_PIECE_COUNT: usize = 50;

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
}

/// The text after a `<`, without the tag name. The XML declaration is dropped: it says nothing about the package.
fn without_tag_name(after_bracket: &str) -> &str {
    if after_bracket.starts_with("?xml") {
        return after_bracket.split_once('>').map_or("", |(_, rest)| rest);
    }
    let name = after_bracket.trim_start_matches('/');
    name.trim_start_matches(|character: char| {
        character.is_alphanumeric() || "-_.:".contains(character)
    })
}

/// The parts of `text` from one `<` to the next, without the white space at their end.
fn pieces(text: &str) -> impl Iterator<Item = &str> {
    let ends = memchr::memchr_iter(b'<', text.as_bytes()).chain([text.len()]);
    let mut start = 0;
    ends.map(move |end| {
        let piece = &text[start..end];
        start = end + 1;
        piece.trim_ascii_end()
    })
}

/// The pieces whose words must be kept. They include a DOCTYPE's internal subset, but not its name or URL.
fn guarded_pieces(text: &str) -> impl Iterator<Item = &str> {
    static DOCTYPE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"<!DOCTYPE(?:"[^"]*"|'[^']*'|[^<>])*"#).expect("the pattern is valid")
    });
    DOCTYPE.split(text).flat_map(pieces)
}

/// The ranges, in order, of the tags in the middle of a word. A fix that drops such a tag joins the two
/// halves of the word, which loses nothing.
fn tags_inside_words(text: &str) -> Vec<Range<usize>> {
    const END_TAG: &str = r"</ *[\p{Alphabetic}\p{N}_.:-]+\s*>";
    const REFERENCE_TAG: &str = r"<[ /\\]*(?:pkg|cat)\s*/?>";
    const HALF_OF_REFERENCE_TAG: &str = "</?(?:pkg|cat)|/(?:pkg|cat)>";
    static TAGS: LazyLock<Regex> = LazyLock::new(|| {
        let tag = [END_TAG, REFERENCE_TAG, HALF_OF_REFERENCE_TAG].join("|");
        Regex::new(&format!("(?:{tag})+")).expect("the pattern is valid")
    });
    TAGS.find_iter(text)
        .map(|tags| tags.range())
        .filter(|tags| text[..tags.start].ends_with(char::is_alphanumeric))
        .filter(|tags| text[tags.end..].starts_with(char::is_alphanumeric))
        .collect()
}

/// Whether `word`, which must be a slice of `text`, overlaps or borders on one of `places`.
fn touches(text: &str, word: &str, places: &[Range<usize>]) -> bool {
    let start = word.as_ptr().addr() - text.as_ptr().addr();
    let next = places.partition_point(|place| place.end < start);
    places
        .get(next)
        .is_some_and(|place| place.start <= start + word.len())
}

/// The first word of `before` that is neither in `after` nor in `discarded`.
pub(crate) fn first(before: &str, after: &str, discarded: &str) -> Option<String> {
    // Most pieces are still there as they were, and need not be split into words.
    let mut pieces_after = HashSet::with_capacity(TYPICAL_PIECE_COUNT);
    pieces_after.extend(pieces(after));
    let words_in_doubt: Vec<&str> = guarded_pieces(before)
        .filter(|piece| !pieces_after.contains(piece))
        .map(without_tag_name)
        .flat_map(words)
        .collect();

    let mut lost: HashSet<&str> = words_in_doubt.iter().copied().collect();
    let mut kept_words = words(discarded).chain(words(after));
    while !lost.is_empty()
        && let Some(kept) = kept_words.next()
    {
        lost.remove(kept);
    }
    if lost.is_empty() {
        return None;
    }
    let joints = tags_inside_words(before);
    words_in_doubt
        .into_iter()
        .find(|word| lost.contains(word) && !touches(before, word, &joints))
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

    #[test]
    fn only_a_tag_that_stands_in_text_may_be_inside_a_word() {
        for tag in ["<pkg/>", "<cat></cat>", "</use>", "</pkg", "< /cat>"] {
            let before = format!("<flag>net{tag}work</flag>");
            assert_eq!(first(&before, "<flag>network</flag>", "cat"), None, "{tag}");
        }
        let before = "<flag>net</pkgwork\n-> b</flag>";
        assert_eq!(first(before, "<flag>network\n-> b</flag>", ""), None);
        let before = "<flag>< /cat</use>fish</flag>";
        assert_eq!(first(before, "<flag>&lt; /catfish</flag>", ""), None);
        let lost = first("<use>net<flag/>work</use>", "<use>network</use>", "");
        assert_eq!(lost.as_deref(), Some("net"));
        let lost = first("<flag>a <pkg>net</pkg> b</flag>", "<flag>a b</flag>", "");
        assert_eq!(lost.as_deref(), Some("net"));
    }

    #[test]
    fn a_half_that_was_joined_is_lost_only_where_it_also_stood_alone() {
        let before = "<pkgmetadata>x</use>metadata</pkgmetadata>";
        let after = "<pkgmetadata>xmetadata</pkgmetadata>";
        assert_eq!(first(before, after, ""), None);
        let before = "<flag><pkg>a/net</pkg>work network</use>ing</flag>";
        let after = "<flag><pkg>a/net</pkg>work networking</flag>";
        assert_eq!(first(before, after, ""), None);
        let lost = first("<flag>net</use>work net</flag>", "<flag>network</flag>", "");
        assert_eq!(lost.as_deref(), Some("net"));
    }
}
