//! The sentence around a phrase of removal, where it says nothing else.

use super::prose::Prose;
use super::removal::{ClosingBugs, Phrase};
use crate::syntax::Span;

/// Next to one of these, a line is more likely the middle of a sentence.
const JOINING_WORDS: [&str; 19] = [
    "a", "after", "and", "as", "because", "before", "due", "for", "if", "is", "its", "no", "of",
    "or", "pending", "the", "to", "unless", "until",
];

/// A sentence that says only when the packages are removed, and perhaps for which bugs.
pub(crate) struct Notice {
    /// The span includes the full stop.
    pub(crate) span: Span,
    pub(crate) bugs: Vec<Span>,
    /// The comma before the notice, which must become a full stop.
    pub(crate) comma: Option<usize>,
    /// Whether the words around the notice may belong to the same sentence.
    pub(crate) is_doubtful: bool,
}

impl Notice {
    pub(crate) fn around(prose: &Prose, phrase: &Phrase) -> Option<Self> {
        if !prose.is_running(phrase.span) {
            return None;
        }
        Self::as_sentence(prose, phrase.span)
            .filter(|notice| notice.comma.is_none())
            .or_else(|| Self::as_line(prose, phrase.span))
            .or_else(|| Self::as_sentence(prose, phrase.span))
    }

    fn as_sentence(prose: &Prose, phrase: Span) -> Option<Self> {
        let mut comma = None;
        if !prose.starts_sentence(phrase.start) {
            let at = prose.text[..phrase.start]
                .trim_end()
                .strip_suffix(',')?
                .len();
            if !prose.is_running(Span::new(at, phrase.start)) {
                return None;
            }
            comma = Some(at);
        }
        let (end, bugs) = match closing_bugs(prose, phrase.end) {
            Some(bugs) => (bugs.span.end, bugs.numbers),
            None => (prose.sentence_end(phrase.end)?, Vec::new()),
        };
        Some(Self {
            span: Span::new(phrase.start, end),
            bugs,
            comma,
            is_doubtful: false,
        })
    }

    /// Reads a notice that is all that its line holds, in a comment without capitals or full stops.
    fn as_line(prose: &Prose, phrase: Span) -> Option<Self> {
        let line = prose.line_spans().nth(prose.line_index(phrase.start))?;
        let alone = Prose::new([line.of(&prose.text)]);
        let above = prose.text[..line.start].trim_end();
        if phrase.start != line.start || phrase.end > line.end || above.ends_with(',') {
            return None;
        }
        let (end, bugs) = match closing_bugs(&alone, phrase.len()) {
            Some(bugs) => (bugs.span.end, bugs.numbers),
            None => (alone.sentence_end(phrase.len())?, Vec::new()),
        };
        if end != line.len() {
            return None;
        }
        let word_before = above.rsplit(char::is_whitespace).next().unwrap_or_default();
        let word_after = prose.text[line.end..]
            .split_whitespace()
            .next()
            .unwrap_or_default();
        Some(Self {
            span: line,
            bugs: bugs
                .iter()
                .map(|bug| Span::new(line.start + bug.start, line.start + bug.end))
                .collect(),
            comma: None,
            is_doubtful: JOINING_WORDS.contains(&word_before)
                || JOINING_WORDS.contains(&word_after),
        })
    }
}

/// The bug list that follows a phrase, after an optional `.` or `,`.
fn closing_bugs(prose: &Prose, phrase_end: usize) -> Option<ClosingBugs> {
    let after_mark = phrase_end + usize::from(prose.text[phrase_end..].starts_with(['.', ',']));
    let next_word = prose.skip_space(after_mark);
    if next_word == after_mark {
        return None;
    }
    ClosingBugs::at(prose, next_word)
}
