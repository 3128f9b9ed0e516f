//! The sentence around a phrase of removal, where it says nothing else.

use super::bugs::{BugList, linked_bugs};
use super::prose::Prose;
use super::removal::{ClosingBugs, Phrase, When};
use crate::syntax::Span;

/// After one of these, a capital at the start of a line is more likely the middle of a sentence.
const JOINING_WORDS: [&str; 27] = [
    "a", "after", "already", "and", "are", "as", "be", "because", "been", "before", "due", "for",
    "if", "is", "its", "never", "no", "not", "of", "or", "pending", "the", "to", "unless", "until",
    "was", "were",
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

    /// The bugs that the rest of the notice's line names, if the notice starts that line.
    pub(crate) fn bugs_left_on_line(&self, prose: &Prose) -> Vec<Span> {
        if !prose.starts_line(self.span.start) || !self.bugs.is_empty() {
            return Vec::new();
        }
        let rest = &prose.text[self.span.end..];
        let rest_of_line = Span::new(
            self.span.end,
            self.span.end + rest.find('\n').unwrap_or(rest.len()),
        );
        let mut bugs = mentioned_bugs(prose);
        bugs.retain(|bug| rest_of_line.contains(bug.start));
        bugs
    }

    /// Whether it takes a guess to read the notice as an epilogue.
    pub(crate) fn is_guess(&self, prose: &Prose, phrase: &Phrase) -> bool {
        self.comma.is_some()
            || self.is_doubtful
            || matches!(phrase.when, When::After(_))
            || !self.bugs_left_on_line(prose).is_empty()
    }

    /// What the comment says beside the notice.
    pub(crate) fn explanation(&self, prose: &Prose) -> Prose {
        let rest = without(prose, self.span, self.comma);
        Prose::new(rest.iter().flatten().map(String::as_str))
    }

    /// Whether no bug plainly belongs to the notice.
    pub(crate) fn lacks_bugs(&self, prose: &Prose) -> bool {
        let explanation = self.explanation(prose);
        self.bugs.is_empty()
            && self.bugs_left_on_line(prose).is_empty()
            && last_bug_sentence(&explanation, explanation.text.len()).is_none()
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
        let word_before = prose.text[..phrase.start].split_whitespace().next_back();
        let (end, bugs) = match closing_bugs(prose, phrase.end) {
            Some(bugs) => (bugs.span.end, bugs.numbers),
            None => (prose.sentence_end(phrase.end)?, Vec::new()),
        };
        Some(Self {
            span: Span::new(phrase.start, end),
            bugs,
            comma,
            is_doubtful: JOINING_WORDS.contains(&word_before.unwrap_or_default()),
        })
    }

    /// Reads a notice that is all that its line holds, though no sentence starts or ends there.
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
        Some(Self {
            span: line,
            bugs: bugs
                .iter()
                .map(|bug| Span::new(line.start + bug.start, line.start + bug.end))
                .collect(),
            comma: None,
            is_doubtful: true,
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

/// The text of each line once a sentence is cut out; `None` for a line that this leaves empty.
pub(crate) fn without(prose: &Prose, cut: Span, comma: Option<usize>) -> Vec<Option<String>> {
    let mut text = prose.text.clone();
    if let Some(at) = comma {
        text.replace_range(at..=at, ".");
    }
    let mut lines = Vec::new();
    for line in prose.line_spans() {
        if line.end <= cut.start || line.start >= cut.end {
            lines.push(Some(line.of(&text).to_owned()));
            continue;
        }
        let before = &text[line.start..cut.start.max(line.start)];
        let after = text[cut.end.min(line.end)..line.end].trim_start();
        let rest = [before, after].concat().trim_end().to_owned();
        lines.push(if rest.is_empty() { None } else { Some(rest) });
    }
    lines
}

/// The last sentence before `end`, if it is nothing but a bug list.
pub(crate) fn last_bug_sentence(prose: &Prose, end: usize) -> Option<ClosingBugs> {
    let word = BugList::all(prose).last()?.word.start;
    let start = word - usize::from(prose.text[..word].ends_with('('));
    let bugs = ClosingBugs::at(prose, start)?;
    let is_last = bugs.span.end == prose.text[..end].trim_end().len();
    (prose.starts_sentence(start) && is_last).then_some(bugs)
}

pub(crate) fn mentioned_bugs(prose: &Prose) -> Vec<Span> {
    let mut bugs: Vec<Span> = BugList::all(prose)
        .flat_map(|list| list.numbers)
        .chain(linked_bugs(&prose.text))
        .collect();
    bugs.sort();
    bugs
}
