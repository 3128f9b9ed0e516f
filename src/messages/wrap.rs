//! Breaks new text into lines.

use textwrap::core::Word;
use textwrap::{Options, WordSeparator, WordSplitter};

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

/// Wraps one line of a message, and indents the lines that continue it. Text between backticks stays on
/// one line, so that a command can be copied.
pub(crate) fn wrapped_message(line: &str, width: usize) -> String {
    let options = Options::new(width)
        .break_words(false)
        .word_separator(WordSeparator::Custom(words_and_commands))
        .word_splitter(WordSplitter::NoHyphenation)
        .subsequent_indent("    ");
    textwrap::fill(line, options)
}

fn words_and_commands(line: &str) -> Box<dyn Iterator<Item = Word<'_>> + '_> {
    let mut is_in_backticks = false;
    let ends_word = move |character: char| {
        if character == '`' {
            is_in_backticks = !is_in_backticks;
        }
        character == ' ' && !is_in_backticks
    };
    Box::new(line.split_inclusive(ends_word).map(Word::from))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_in_a_message_is_not_broken() {
        assert_eq!(
            wrapped_message("To undo it, run `git checkout -B main 1a2b3c4` here.", 24),
            "To undo it, run\n    `git checkout -B main 1a2b3c4`\n    here."
        );
    }
}
