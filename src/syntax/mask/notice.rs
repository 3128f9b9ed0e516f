//! Removal notices: sentences that consist of a removal phrase and perhaps a bug list.

use jiff::civil::Date;

use super::Line;
use super::bugs::{BugList, linked_bugs};
use super::date::{DateReading, leading_date};
use super::prose::Prose;
use super::removal::{ClosingBugs, Phrase, When};
use crate::syntax::Span;

/// After one of these words, a capital at the start of a line more likely continues a sentence than starts one.
const JOINING_WORDS: [&str; 27] = [
    "a", "after", "already", "and", "are", "as", "be", "because", "been", "before", "due", "for",
    "if", "is", "its", "never", "no", "not", "of", "or", "pending", "the", "to", "unless", "until",
    "was", "were",
];

/// A sentence that says only when the packages are removed, and perhaps for which bugs.
pub(crate) struct Notice {
    /// The span includes the full stop.
    pub(crate) span: Span,
    /// The words that give the day, without any bugs.
    pub(crate) wording: Span,
    pub(crate) bugs: Vec<Span>,
    /// The comma before the notice, which must become a full stop.
    pub(crate) comma: Option<usize>,
    /// Whether the words around the notice may belong to the same sentence.
    pub(crate) is_doubtful: bool,
    /// Whether the notice is a line that combines a phrase and a bug list in a non-standard way.
    is_free_form: bool,
    /// The date in brackets after `in N days`.
    stated_day: Option<DateReading>,
}

impl Notice {
    pub(crate) fn around(prose: &Prose, phrase: &Phrase) -> Option<Self> {
        if !prose.is_running(phrase.span) {
            return None;
        }
        let sentence = || Self::as_sentence(prose, phrase.span);
        let plain_sentence = || sentence().filter(|notice| notice.comma.is_none());
        plain_sentence()
            .filter(|notice| notice.bugs_left_on_line(prose).is_empty())
            .or_else(|| Self::as_line_with_bugs(prose, phrase))
            .or_else(plain_sentence)
            .or_else(|| Self::as_line(prose, phrase.span))
            .or_else(sentence)
    }

    /// Whether no word outside the notice can belong to its sentence.
    pub(crate) fn is_whole_sentence(&self) -> bool {
        self.comma.is_none() && !self.is_doubtful
    }

    /// `None` if the day cannot be worked out, or if the notice gives two different days.
    pub(crate) fn day(&self, phrase: &Phrase, comment: &[Line], prose: &Prose) -> Option<Date> {
        let counted = phrase.day(comment, prose);
        let Some(stated) = self.stated_day else {
            return counted;
        };
        stated
            .day()
            .filter(|&day| counted.is_none_or(|counted| counted == day))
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
        !self.is_whole_sentence()
            || self.is_free_form
            || matches!(phrase.when, When::After(_))
            || !self.bugs_left_on_line(prose).is_empty()
    }

    /// The comment's text without the notice.
    pub(crate) fn explanation(&self, prose: &Prose) -> Prose {
        let rest = without(prose, self.span, self.comma);
        Prose::new(rest.iter().flatten().map(String::as_str))
    }

    /// Whether no bug clearly belongs to the notice.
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

        let (end, bugs) = end_and_bugs(prose, phrase.end)?;
        Some(Self {
            span: Span::new(phrase.start, end),
            wording: phrase,
            bugs,
            comma,
            is_doubtful: follows_joining_word(prose, phrase.start),
            is_free_form: false,
            stated_day: None,
        })
    }

    /// Reads a line that contains only the phrase and one bug list, in either order.
    fn as_line_with_bugs(prose: &Prose, phrase: &Phrase) -> Option<Self> {
        let text = &prose.text;
        let line = prose.line_at(phrase.span.start)?;
        let list = BugList::all(prose).find(|list| line.contains(list.word.start))?;
        if phrase.span.end > line.end || list.end() > line.end {
            return None;
        }
        let mut wording = phrase.span;
        let before = text[line.start..wording.start]
            .trim_end()
            .to_ascii_lowercase();
        if let Some(rest) = before.strip_suffix("pending") {
            wording.start = line.start + rest.len();
        }
        let mut stated_day = None;
        let after = text[wording.end..line.end].trim_start();
        if matches!(phrase.when, When::InDays(_))
            && let Some(inside) = after.strip_prefix(['(', '['])
            && let Some((day, length)) = leading_date(inside)
            && inside[length..].starts_with([')', ']'])
        {
            stated_day = Some(day);
            wording.end = line.end - inside.len() + length + ")".len();
        }
        let bugs = list.span();
        let (first, second) = (wording.min(bugs), wording.max(bugs));
        let gaps = [
            line.start..first.start,
            first.end..second.start,
            second.end..line.end,
        ];
        if !gaps
            .into_iter()
            .all(|gap| text.get(gap).is_some_and(is_filler))
        {
            return None;
        }
        let is_ended =
            prose.sentence_end(line.end).is_some() || line.of(text).ends_with(['.', '!']);
        let is_started = prose.starts_sentence(line.start)
            && !text[..line.start].trim_end().ends_with(',')
            && !follows_joining_word(prose, line.start);
        let mut span = line;
        // `See bug #1.` after a full stop is a sentence of the explanation, so it stays out of the notice's span.
        if let Some(end) = prose
            .sentence_end(wording.end)
            .filter(|&end| end < bugs.start)
            && text[end..bugs.start].trim().eq_ignore_ascii_case("see")
        {
            span.end = end;
        }
        Some(Self {
            span,
            wording,
            bugs: list.numbers,
            comma: None,
            is_doubtful: !is_started || !is_ended,
            is_free_form: true,
            stated_day,
        })
    }

    /// Reads a notice that fills its line, even if no sentence starts or ends there.
    fn as_line(prose: &Prose, phrase: Span) -> Option<Self> {
        let line = prose.line_at(phrase.start)?;
        let alone = Prose::new([line.of(&prose.text)]);
        let above = prose.text[..line.start].trim_end();
        if phrase.start != line.start || phrase.end > line.end || above.ends_with(',') {
            return None;
        }
        let (end, bugs) = end_and_bugs(&alone, phrase.len())?;
        if end != line.len() {
            return None;
        }
        Some(Self {
            span: line,
            wording: phrase,
            bugs: bugs
                .iter()
                .map(|bug| Span::new(line.start + bug.start, line.start + bug.end))
                .collect(),
            comma: None,
            is_doubtful: true,
            is_free_form: false,
            stated_day: None,
        })
    }
}

fn follows_joining_word(prose: &Prose, offset: usize) -> bool {
    let word = prose.text[..offset].split_whitespace().next_back();
    JOINING_WORDS.contains(&word.unwrap_or_default())
}

/// Whether `text` has only punctuation and the word `see`. `?` is excluded, since it would change the meaning.
fn is_filler(text: &str) -> bool {
    text.split(|character: char| character.is_whitespace() || ".,;:!-–—/|()[]".contains(character))
        .all(|word| word.is_empty() || word.eq_ignore_ascii_case("see"))
}

/// Where the sentence of a phrase ends, and the bugs that close it after an optional `.` or `,`. `None` if anything
/// else follows the phrase in its sentence.
fn end_and_bugs(prose: &Prose, phrase_end: usize) -> Option<(usize, Vec<Span>)> {
    let after_mark = phrase_end + usize::from(prose.text[phrase_end..].starts_with(['.', ',']));
    let next_word = prose.skip_space(after_mark);
    if next_word > after_mark
        && let Some(bugs) = ClosingBugs::at(prose, next_word)
    {
        return Some((bugs.span.end, bugs.numbers));
    }
    Some((prose.sentence_end(phrase_end)?, Vec::new()))
}

/// The text of each line after removing `cut` and turning `comma` into a full stop; `None` for a line
/// that becomes empty.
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
