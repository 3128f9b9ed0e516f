//! The guard for XML: each word of the text and of the attributes is still there after the whole
//! run, unless an edit has declared that it may go. This shares no code with the parser, so it also
//! holds for a file that had to be repaired.

use foldhash::HashSet;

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
pub(crate) fn first<'a>(before: &'a str, after: &str, discarded: &str) -> Option<&'a str> {
    let kept: HashSet<&str> = words(after).chain(words(discarded)).collect();
    let mut said = before.split('<').map(without_tag_name).flat_map(words);
    said.find(|word| !kept.contains(word))
}
