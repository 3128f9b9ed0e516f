use foldhash::HashSet;
use jiff::civil::Date;

use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::messages::Message;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::Span;
use crate::syntax::mask::Line;
use crate::syntax::mask::notice::{Notice, last_bug_sentence, mentioned_bugs, without};
use crate::syntax::mask::prose::Prose;
use crate::syntax::mask::removal::{
    EPILOGUE_OPENING, Epilogue, Phrase, ending_text, false_removal_line, phrases,
};
use crate::view::mask::{Grammar, Mask};

pub(crate) static RULE: Rule = Rule {
    name: "mask-removal",
    subject: "the removal line of last rites",
    is_default: true,
    has_fixes: true,
    check: Check::Mask(check),
    reads: &[],
    explanation: "\
Last rites must end with the removal line, `Removal on YYYY-MM-DD.  Bug #N.` Old masks have a
removal notice in free text instead, such as `Masked for removal in 30 days`. The safe fix converts
such a notice if it is a whole sentence or a whole line. Days and weeks are counted from the date of
the nearest author line above. The fix uses the bug numbers that directly follow the notice. If
there are none, it uses the comment's last sentence, if that sentence only lists bugs.

Unsafe fixes copy bugs from the explanation to the removal line. They also convert:

- `removal after DATE` and `removal not before DATE`
- a notice that may be part of a longer sentence, judging by the text before or after it
- a line with other words between the notice and its bugs, such as `Removal in 30 days; see bug #900100`

A removal line needs a bug, unless you pass `--allow-removal-without-bug`. If the required bug is
missing, the fix does not move `Removal on DATE.` from the middle of a line to a line of its own.
Two notices in one entry, or an unclear date, have no fix. A removal date inside a longer sentence
is only a warning, which the lenient style omits.",
    why: "\
Tools use only this line to find the packages that are due for removal.",
    reference: r#"GLEP 84, "Comments Block""#,
    example: Example::Fixed {
        before: r"
# Ada Quill <ada@example.org> (2014-10-02)
# Masked for removal in 30 days. Unused.
# Dead upstream. (bug #500123)
app-misc/oldtool
",
        after: r"
# Ada Quill <ada@example.org> (2014-10-02)
# Unused.
# Dead upstream.
# Removal on 2014-11-01.  Bug #500123.
app-misc/oldtool
",
    },
};

static REWRITE: FixKind = FixKind::new("rewrite removal notices", Rank::Content);
const FORM: &str = "`Removal on YYYY-MM-DD.  Bug #N.`";

const MAX_PHRASES: usize = 8;

/// An entry's comment. Spans are offsets into `prose`, not into the file.
struct Comment<'a> {
    mask: &'a Mask<'a>,
    lines: &'a [Line<'a>],
    prose: Prose,
}

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    for lines in mask.comments() {
        mask.report_hidden(
            lines,
            "a removal notice",
            |prose| phrases(&prose.text).len(),
            findings,
        );
        let comment = Comment {
            mask,
            lines,
            prose: Prose::of(lines),
        };
        match Epilogue::find(&comment.prose) {
            Some(epilogue)
                if epilogue.has_bugs || mask.context.options.allows_removal_without_bug => {}
            Some(epilogue) => comment.find_bugs_for(&epilogue, findings),
            None => comment.find_notice(findings),
        }
    }
    Ok(())
}

impl Comment<'_> {
    fn in_file(&self, span: Span) -> Span {
        self.prose.in_file(span, self.lines)
    }

    fn find_bugs_for(&self, epilogue: &Epilogue, findings: &mut Findings) {
        let place = self.in_file(epilogue.span);
        let rewrite = |bugs: &[Span]| {
            Edit::replace(place, epilogue_text(epilogue.day, &self.prose.text, bugs))
        };
        let finding = self
            .mask
            .report(findings, place, "the removal line does not mention a bug");
        let mentioned = mentioned_bugs(&self.prose);
        if let Some(bugs) = last_bug_sentence(&self.prose, epilogue.span.start) {
            let mut edits = self.edits(&without(&self.prose, bugs.span, None));
            edits.push(rewrite(&bugs.numbers));
            finding
                .help("move the bugs from the text above to the removal line")
                .fix(Fix::safe_edits(&REWRITE, edits));
        } else if mentioned.is_empty() {
            finding.help("add `Bug #N.`, or pass --allow-removal-without-bug");
        } else {
            finding
                .help("add `Bug #N.` (the explanation mentions a bug that may be the right one)")
                .fix(
                    Fix::unsafe_edits(&REWRITE, [rewrite(&mentioned)])
                        .detail("copy the explanation's bugs to the removal line"),
                );
        }
    }

    fn find_notice(&self, findings: &mut Findings) {
        let text = &self.prose.text;
        let mut found = phrases(text);
        // An entry with two removal phrases already has no fix, so checking many more would only cost time.
        found.truncate(MAX_PHRASES);
        if let Some(line) = false_removal_line(&self.prose, &found) {
            return self.report_unfixable(
                line,
                "this line starts like a removal line, but does not have the right format",
                findings,
            );
        }
        let Some(phrase) = found.first() else { return };
        let is_only_mentioned = found
            .iter()
            .all(|phrase| self.is_in_longer_sentence(phrase));
        let notice = Notice::around(&self.prose, phrase);
        let day = notice
            .as_ref()
            .and_then(|notice| notice.day(phrase, self.lines, &self.prose));
        let (span, problem) = match (found.get(1), notice, day) {
            (None, Some(notice), Some(day)) => return self.rewrite(phrase, &notice, day, findings),
            (None, Some(_), None) => (phrase.span, "the removal date is unclear"),
            (None, None, _) => (phrase.span, "the removal date is inside a longer sentence"),
            (Some(second), ..) => (second.span, "the entry mentions a removal twice"),
        };
        if is_only_mentioned {
            let message = Message::new(problem).help(format!(
                "if the packages will be removed, end the comment with {FORM}"
            ));
            self.mask
                .report_taste(findings, self.in_file(span), message, None);
        } else {
            self.report_unfixable(span, problem, findings);
        }
    }

    /// GLEP 84 allows a removal phrase inside a longer sentence, unless the phrase starts a line like an epilogue.
    fn is_in_longer_sentence(&self, phrase: &Phrase) -> bool {
        let start = phrase.span.start;
        let looks_like_epilogue =
            self.prose.starts_line(start) && self.prose.text[start..].starts_with(EPILOGUE_OPENING);
        !looks_like_epilogue
            && !Notice::around(&self.prose, phrase).is_some_and(|notice| notice.is_whole_sentence())
    }

    fn report_unfixable(&self, span: Span, problem: &'static str, findings: &mut Findings) {
        self.mask
            .report(findings, self.in_file(span), problem)
            .help(format!(
                "end the comment with a single line of the form {FORM}"
            ));
    }

    fn rewrite(&self, phrase: &Phrase, notice: &Notice, day: Date, findings: &mut Findings) {
        let place = self.in_file(phrase.span);
        let text = &self.prose.text;
        let left_on_line = notice.bugs_left_on_line(&self.prose);
        if !left_on_line.is_empty() && text[phrase.span.start..].starts_with(EPILOGUE_OPENING) {
            return self.report_unfixable(
                phrase.span,
                "a removal line must contain only the date and the bugs",
                findings,
            );
        }
        let bugs = if left_on_line.is_empty() {
            &notice.bugs
        } else {
            &left_on_line
        };
        let epilogue = epilogue_text(day, text, bugs);
        let rest = without(&self.prose, notice.span, notice.comma);
        let lacks_bugs =
            !self.mask.context.options.allows_removal_without_bug && notice.lacks_bugs(&self.prose);
        let problem = if lacks_bugs {
            format!(
                "this removal notice needs a bug and should be the last line of the comment; write \
                `{epilogue}  Bug #N.`, or pass --allow-removal-without-bug"
            )
        } else {
            format!(
                "this removal notice should be the last line of the comment, written as `{epilogue}`"
            )
        };

        // GLEP 84 allows a dated notice in the middle of a line, but not an epilogue without bugs.
        let is_in_text = phrase.is_dated_inside_line(&self.prose);
        let could_become_illegal = is_in_text && lacks_bugs;
        if could_become_illegal && mentioned_bugs(&notice.explanation(&self.prose)).is_empty() {
            return self.mask.report_taste(findings, place, problem, None);
        }
        let is_guess = notice.is_guess(&self.prose, phrase) || could_become_illegal;
        let mut edits = self.edits(&rest);
        if let Some(last) = self.lines.last() {
            edits.push(self.mask.insert_below(last, &epilogue));
        }
        let fix = if is_guess {
            Fix::unsafe_edits(&REWRITE, edits)
                .detail("turn a removal notice into the comment's last line")
        } else {
            Fix::safe_edits(&REWRITE, edits)
        };
        let grammar = Grammar::allows_if(
            is_in_text
                || self.is_in_longer_sentence(phrase)
                || is_wrapped_epilogue(&text[phrase.span.start..]),
        );
        self.mask
            .report_with_fix(findings, grammar, place, problem, fix);
    }

    /// Replaces the text of each comment line with its item in `texts`. `None` deletes the line.
    fn edits(&self, texts: &[Option<String>]) -> Vec<Edit> {
        let mut edits = Vec::new();
        for (line, text) in self.lines.iter().zip(texts) {
            match text {
                Some(text) => edits.extend(Edit::unless_equal(
                    self.mask.file.source,
                    line.text_span(),
                    text,
                )),
                None => edits.push(Edit::delete(line.whole)),
            }
        }
        edits
    }
}

/// Whether the end of a comment would be a whole epilogue if it were on one line.
fn is_wrapped_epilogue(text: &str) -> bool {
    let one_line = text.replace('\n', " ");
    text.contains('\n')
        && Epilogue::find(&Prose::new([one_line.as_str()]))
            .is_some_and(|epilogue| epilogue.has_bugs)
}

fn epilogue_text(day: Date, text: &str, bugs: &[Span]) -> String {
    let mut seen = HashSet::default();
    let numbers: Vec<&str> = bugs
        .iter()
        .map(|digits| digits.of(text))
        .filter(|&number| seen.insert(number))
        .collect();
    ending_text(Some(day), &numbers)
}
