//! Breaks new text into lines.

use textwrap::{Options, WordSplitter};

/// The words of a text in lines of at most `width` columns. No word is ever split.
pub(crate) fn wrapped(text: &str, width: usize) -> Vec<String> {
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let options = Options::new(width)
        .break_words(false)
        .word_splitter(WordSplitter::NoHyphenation);
    textwrap::wrap(&words, options)
        .into_iter()
        .map(String::from)
        .collect()
}
