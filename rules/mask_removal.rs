use std::collections::HashSet;

use jiff::civil::Date;

use super::support::mask::Mask;
use super::{Check, Checked, Example, Rule};
use crate::fix::{Edit, Findings, Fix, Safety, Severity};
use crate::syntax::Span;
use crate::syntax::mask::Line;
use crate::syntax::mask::bugs::{BugList, linked_bugs};
use crate::syntax::mask::date::Reading;
use crate::syntax::mask::prose::Prose;
use crate::syntax::mask::removal::{
    EPILOGUE_OPENING, Epilogue, Phrase, When, closing_bug_list, phrases,
};

pub static RULE: Rule = Rule {
    name: "mask-removal",
    subject: "the last-rite epilogue of a mask entry",
    is_default: true,
    check: Check::Mask(check),
    explanation: "\
GLEP 84 ends a last rite with `Removal on YYYY-MM-DD.  Bug #N.` A sentence that
is only a removal notice, with a date or with a period in days or weeks (counted
from the nearest author line above), is cut out and becomes that line. It takes
along the bugs that follow it, or else a last sentence that is only a bug list.

Unsafe fixes also rewrite `removal after DATE`, `removal not before DATE` and a
notice after a comma, and copy the bugs that the explanation names or links to.

An epilogue without a bug is reported, unless `--allow-removal-without-bug` is
given; a dated notice in the middle of a line is not moved if it would become
one. A phrase inside a longer sentence, two phrases in one entry, and a date
that cannot be worked out are reported.",
    example: Example::Fixed {
        before: "# Ada Quill <ada@example.org> (2014-10-02)\n# Masked for removal in 30 days. Unused.\n# Dead upstream. (bug #500123)\napp-misc/oldtool",
        after: "# Ada Quill <ada@example.org> (2014-10-02)\n# Unused.\n# Dead upstream.\n# Removal on 2014-11-01.  Bug #500123.\napp-misc/oldtool",
    },
};

const SUMMARY: &str = "rewrite removal notices in package.mask";
const FORM: &str = "`Removal on YYYY-MM-DD.  Bug #N.`";

/// An entry's comment. Offsets are into its prose.
struct Comment<'a> {
    mask: &'a Mask<'a>,
    lines: &'a [Line<'a>],
    prose: Prose,
}

/// A sentence that says only when the packages go, and perhaps for which bugs.
struct Notice {
    /// With its full stop.
    span: Span,
    bugs: Vec<Span>,
    /// The comma before it, which must become a full stop.
    comma: Option<usize>,
}

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    for lines in mask.comments() {
        mask.report_hidden(
            lines,
            "a removal notice",
            |prose| phrases(&prose.text).count(),
            findings,
        );
        let comment = Comment {
            mask,
            lines,
            prose: Prose::of(lines),
        };
        match Epilogue::find(&comment.prose) {
            Some(epilogue) if epilogue.has_bugs || mask.options.allows_removal_without_bug => {}
            Some(epilogue) => comment.find_bugs_for(&epilogue, findings),
            None => comment.find_notice(findings),
        }
    }
    Ok(())
}

impl Comment<'_> {
    fn in_file(&self, span: Span) -> Span {
        Span::new(
            self.prose.in_file(span.start, self.lines),
            self.prose.in_file(span.end, self.lines),
        )
    }

    fn find_bugs_for(&self, epilogue: &Epilogue, findings: &mut Findings) {
        let (text, place) = (&self.prose.text, self.in_file(epilogue.span));
        let rewrite = |bugs: &[Span]| Edit::replace(place, epilogue_text(epilogue.day, text, bugs));
        let (advice, fix) = match (
            last_bug_sentence(&self.prose, epilogue.span.start),
            mentioned_bugs(&self.prose),
        ) {
            (Some((sentence, bugs)), _) => {
                let rest = without(&self.prose, sentence, None);
                let edits = self.edits(&rest).chain([rewrite(&bugs)]);
                (
                    "the bugs above it belong there",
                    Some(Fix::safe(SUMMARY, edits)),
                )
            }
            (None, bugs) if !bugs.is_empty() => (
                "add `Bug #N.`, perhaps one from the explanation",
                Some(Fix::risky(SUMMARY, [rewrite(&bugs)])),
            ),
            (None, _) => ("add `Bug #N.`, or pass --allow-removal-without-bug", None),
        };
        self.mask
            .report(
                findings,
                place,
                format!("the removal line names no bug; {advice}"),
            )
            .fix(fix);
    }

    fn find_notice(&self, findings: &mut Findings) {
        let text = &self.prose.text;
        let found: Vec<Phrase> = phrases(text).take(2).collect();
        let is_a_phrase = |line: &Span| {
            found
                .iter()
                .any(|phrase| (phrase.span.start..phrase.span.end).contains(&line.start))
        };
        let false_start = self
            .prose
            .line_spans()
            .find(|line| line.of(text).starts_with(EPILOGUE_OPENING) && !is_a_phrase(line));
        let (place, fault) = match (found.as_slice(), false_start) {
            ([], None) => return,
            (_, Some(line)) => (line, "this line starts like a removal line, but is none"),
            ([only], None) => match (self.notice(only), self.day(only)) {
                (Some(notice), Some(day)) => return self.rewrite(only, &notice, day, findings),
                (None, _) => (
                    only.span,
                    "this talk of removal is part of a longer sentence",
                ),
                (_, None) => (only.span, "the day of this removal cannot be worked out"),
            },
            ([_, second, ..], None) => (second.span, "the entry speaks of removal twice"),
        };
        self.mask.report(
            findings,
            self.in_file(place),
            format!("{fault}; end the comment with one line {FORM}"),
        );
    }

    fn notice(&self, phrase: &Phrase) -> Option<Notice> {
        let (prose, Span { start, end }) = (&self.prose, phrase.span);
        let before = prose.text[..start].trim_end();
        let comma = before
            .strip_suffix(',')
            .map(str::len)
            .filter(|&at| !prose.starts_sentence(start) && prose.is_running(Span::new(at, start)));
        if !prose.is_running(phrase.span) || !(comma.is_some() || prose.starts_sentence(start)) {
            return None;
        }
        let after_mark = end + usize::from(prose.text[end..].starts_with(['.', ',']));
        let (end, bugs) = match Some(prose.skip_space(after_mark))
            .filter(|&next| next > after_mark)
            .and_then(|next| closing_bug_list(prose, next))
        {
            Some((list, end)) => (end, list.numbers),
            None => (prose.sentence_end(end)?, Vec::new()),
        };
        Some(Notice {
            span: Span::new(start, end),
            bugs,
            comma,
        })
    }

    fn day(&self, phrase: &Phrase) -> Option<Date> {
        let (reading, days) = match phrase.when {
            When::On(reading) | When::After(reading) => (reading, 0),
            When::InDays(days) => (
                self.lines[..self.prose.line_index(phrase.span.start)]
                    .iter()
                    .rev()
                    .find_map(Line::author)?
                    .date,
                days?,
            ),
        };
        let Reading::Day(day) = reading else {
            return None;
        };
        day.checked_add(jiff::Span::new().try_days(days).ok()?).ok()
    }

    fn rewrite(&self, phrase: &Phrase, notice: &Notice, day: Date, findings: &mut Findings) {
        let rest = without(&self.prose, notice.span, notice.comma);
        let mut safety = Some(
            if notice.comma.is_some() || matches!(phrase.when, When::After(_)) {
                Safety::Unsafe
            } else {
                Safety::Safe
            },
        );
        let mut severity = self.mask.severity();
        // In the middle of a line a dated notice is legal, and an epilogue without bugs would not be.
        let is_legal =
            matches!(phrase.when, When::On(_)) && !self.prose.starts_line(phrase.span.start);
        if is_legal && notice.bugs.is_empty() && !self.mask.options.allows_removal_without_bug {
            let explanation = Prose::new(rest.iter().flatten().map(String::as_str));
            if last_bug_sentence(&explanation, explanation.text.len()).is_none() {
                (severity, safety) = (
                    Severity::Warning,
                    (!mentioned_bugs(&explanation).is_empty()).then_some(Safety::Unsafe),
                );
            }
        }
        let epilogue = epilogue_text(day, &self.prose.text, &notice.bugs);
        let message = match safety {
            Some(_) => {
                format!("this notice should be the comment's last line, and read `{epilogue}`")
            }
            None => format!(
                "this notice should be the comment's last line, with a bug: write `{epilogue}  Bug #N.`, or pass --allow-removal-without-bug"
            ),
        };
        let edits = self.edits(&rest).chain(
            self.lines
                .last()
                .map(|last| self.mask.insert_below(last, &epilogue)),
        );
        findings
            .add(severity, self.in_file(phrase.span), message)
            .fix(safety.map(|safety| Fix::new(safety, SUMMARY, edits)));
    }

    /// Gives each line its new text, or deletes it.
    fn edits(&self, texts: &[Option<String>]) -> impl Iterator<Item = Edit> {
        self.lines
            .iter()
            .zip(texts)
            .filter_map(|(line, text)| match text {
                Some(text) => Edit::unless_equal(self.mask.file.source, line.text_span(), text),
                None => Some(Edit::delete(line.whole)),
            })
    }
}

/// The text of each line once a sentence is cut out; nothing for a line that this leaves empty.
fn without(prose: &Prose, cut: Span, comma: Option<usize>) -> Vec<Option<String>> {
    let rest_of = |line: Span| {
        let mut text = line.of(&prose.text).to_owned();
        if let Some(at) = comma.filter(|at| (line.start..line.end).contains(at)) {
            text.replace_range(at - line.start..=at - line.start, ".");
        }
        if line.end <= cut.start || line.start >= cut.end {
            return Some(text);
        }
        let (before, after) = (
            &text[..cut.start.saturating_sub(line.start)],
            text[cut.end.min(line.end) - line.start..].trim_start(),
        );
        Some([before, after].concat().trim_end().to_owned()).filter(|rest| !rest.is_empty())
    };
    prose.line_spans().map(rest_of).collect()
}

/// The last sentence before `end` and its bugs, if it is nothing but a bug list.
fn last_bug_sentence(prose: &Prose, end: usize) -> Option<(Span, Vec<Span>)> {
    let word = BugList::all(prose).last()?.word.start;
    let start = word - usize::from(prose.text[..word].ends_with('('));
    let (list, sentence_end) = closing_bug_list(prose, start)?;
    (prose.starts_sentence(start) && sentence_end == prose.text[..end].trim_end().len())
        .then_some((Span::new(start, sentence_end), list.numbers))
}

fn mentioned_bugs(prose: &Prose) -> Vec<Span> {
    let mut bugs: Vec<Span> = BugList::all(prose)
        .flat_map(|list| list.numbers)
        .chain(linked_bugs(&prose.text))
        .collect();
    bugs.sort();
    bugs
}

fn epilogue_text(day: Date, text: &str, bugs: &[Span]) -> String {
    let mut seen = HashSet::new();
    let numbers: Vec<&str> = bugs
        .iter()
        .map(|digits| digits.of(text))
        .filter(|&number| seen.insert(number))
        .collect();
    match numbers[..] {
        [] => format!("{EPILOGUE_OPENING} {day}."),
        [only] => format!("{EPILOGUE_OPENING} {day}.  Bug #{only}."),
        _ => format!("{EPILOGUE_OPENING} {day}.  Bugs #{}.", numbers.join(", #")),
    }
}
