use super::from_history::author_line_edit;
use crate::facts::Fact;
use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::messages::Message;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::mask::author::{AuthorLine, NameAndDate, Person, resembles_author_line};
use crate::syntax::mask::date::{DateReading, contains_date};
use crate::syntax::mask::{Line, first_text};
use crate::view::mask::Mask;

pub(crate) static RULE: Rule = Rule {
    name: "mask-author",
    subject: "the author line of each mask entry",
    is_default: true,
    has_fixes: true,
    check: Check::Mask(check),
    reads: &[Fact::History],
    explanation: "\
An entry must start with an author line, `Name <mail> (YYYY-MM-DD)`. In every author line, the fix
corrects spacing, brackets, the ChangeLog order (`DATE; Name <mail>`) and old date formats
(`12 Mar 2014`, `March 12, 2014`, `12-Mar-2014`, `2014/3/12`, `20140312`, `25.03.2014`). An ambiguous
date such as `03/04/2014` is only reported.

With `--from-history`, glepfix takes a missing date, address or author line from the git commit that
added the entry. You must fix the entry by hand if:

- the commit may only have copied, moved or reworded the entry
- the comment mentions another author
- a comment above the entry may be part of the entry
- the lines are uncommitted, come from a root commit, or have an address that git-svn generated",
    why: "\
Tools need this format to read who masked a package, and when.",
    reference: r#"GLEP 84, "Comments Block""#,
    example: Example::Fixed {
        before: r"
# Ada Quill<ada@example.org> 9 Mar 2024
# Fails to build.
dev-libs/libfoo
",
        after: r"
# Ada Quill <ada@example.org> (2024-03-09)
# Fails to build.
dev-libs/libfoo
",
    },
};

static NORMALISE: FixKind = FixKind::new("normalise author lines", Rank::Content);
static ADD: FixKind = FixKind::new("add author lines from git history", Rank::Content);

const FORM: &str = "`# Name <mail> (YYYY-MM-DD)`";

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    for entry in &mask.file.entries {
        let comment = mask.file.comment(entry);
        for line in comment {
            if let Some(author) = line.author() {
                normalise(mask, line, author, findings);
            }
        }
        let first = first_text(comment);
        if first.and_then(Line::author).is_some() {
            continue;
        }
        let mut fix = None;
        if mask.context.options.uses_history {
            fix = author_line_edit(mask, entry, first)?.map(|edit| Fix::safe_edits(&ADD, [edit]));
        }
        let place = first.unwrap_or(&mask.file.lines[entry.list.start]).span();
        mask.report(findings, place, what_is_missing(mask, comment, first))
            .fix(fix);
    }
    Ok(())
}

pub(crate) fn normalise(mask: &Mask, line: &Line, author: AuthorLine, findings: &mut Findings) {
    let span = line.text_span();
    match author.date {
        DateReading::Day(day) => {
            let exact = author.person.author_line(day);
            if line.text() != exact {
                mask.report(
                    findings,
                    span,
                    format!("the author line should be `{exact}`"),
                )
                .fix(Fix::safe_edits(&NORMALISE, [Edit::replace(span, exact)]));
            }
        }
        DateReading::Ambiguous => {
            mask.report(
                findings,
                span,
                "this date is ambiguous: the day and the month could be swapped",
            )
            .help("write the date as YYYY-MM-DD");
        }
        DateReading::Impossible => {
            mask.report(findings, span, "this date does not exist")
                .help("write the correct date as YYYY-MM-DD");
        }
    }
}

fn what_is_missing(mask: &Mask, comment: &[Line], first: Option<&Line>) -> Message {
    let or_history = if mask.context.options.uses_history {
        ""
    } else {
        ", or try --from-history"
    };
    let Some(text) = first.map(Line::text) else {
        return Message::new("the entry has no comment")
            .help(format!("add {FORM} and an explanation{or_history}"));
    };
    if comment.iter().any(|line| line.author().is_some()) {
        return Message::new("the author line must be the first line of the comment")
            .help("move the author line to the top");
    }
    match Person::parse(text) {
        Some((person, rest)) if person.is_in_sentence() && !contains_date(rest) => {
            Message::new("the entry has no author line")
                .help(format!("add {FORM} as the first line"))
        }
        Some((person, _)) if person.has_number() => {
            Message::new("the parts of the author line are in the wrong order")
                .help(format!("write the line as {FORM}"))
        }
        Some((_, "")) => Message::new("the author line has no date")
            .help(format!("add `(YYYY-MM-DD)`{or_history}")),
        Some((_, rest)) if contains_date(rest) => {
            Message::new("the author line contains more than a name, an e-mail address and a date")
                .help("move the extra text to the next line")
        }
        Some((_, rest)) if rest.contains(|character: char| character.is_ascii_digit()) => {
            Message::new("the date in the author line is not in a known format")
                .help("write the date as `(YYYY-MM-DD)`")
        }
        Some(_) => {
            Message::new("the first line has an e-mail address, but is not a valid author line")
                .help(format!("add {FORM} as the first line"))
        }
        None if NameAndDate::parse(text).is_some() => {
            Message::new("the author line has no e-mail address")
                .help(format!("write the line as {FORM}{or_history}"))
        }
        None if resembles_author_line(text) => {
            Message::new("the first line is not a complete author line")
                .help(format!("write the line as {FORM}"))
        }
        None => Message::new("the entry has no author line")
            .help(format!("add {FORM} as the first line{or_history}")),
    }
}
