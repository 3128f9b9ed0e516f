//! The words in the code of an ebuild or an eclass, for when a value cannot be worked out.

use crate::syntax::shell::lexer::Lexed;

/// The runs of characters that are valid in a USE flag, outside comments. Each run is given twice: as written, and
/// without any leading `+` or `-`.
pub(crate) fn code_words(source: &str) -> impl Iterator<Item = &str> {
    let is_other =
        |character: char| !character.is_ascii_alphanumeric() && !"+_@-".contains(character);
    let code = Lexed::of(source).without_comments(source);
    let words = code.into_iter().flat_map(move |part| part.split(is_other));
    words
        .filter(|word| !word.is_empty())
        .flat_map(|word| [word, word.trim_start_matches(['+', '-'])])
}
