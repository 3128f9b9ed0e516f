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
An entry must start with `Name <mail> (YYYY-MM-DD)`. Old dates (`12 Mar 2014`, `March 12, 2014`,
`12-Mar-2014`, `2014/3/12`, `20140312`, `25.03.2014`), a ChangeLog's order (`DATE; Name <mail>`),
spacing and brackets are corrected, in further author lines too. A date such as `03/04/2014` is never guessed.

With `--from-history`, git supplies a missing date, a missing address or the whole line, from the
commit that wrote the entry. The entry is left for you if that commit may only have copied, moved or
reworded it, if the comment names somebody else, or if a comment above it may belong to it.
Uncommitted lines, a root commit and an address that git-svn has made up prove nothing.",
    why: "\
Tools read who masked a package, and when, only from a line of this form.",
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
                    format!("the author line should read `{exact}`"),
                )
                .fix(Fix::safe_edits(&NORMALISE, [Edit::replace(span, exact)]));
            }
        }
        DateReading::Ambiguous => {
            mask.report(
                findings,
                span,
                "this date can be read day first or month first",
            )
            .help("write it as YYYY-MM-DD");
        }
        DateReading::Impossible => {
            mask.report(findings, span, "there is no such day")
                .help("write the right one as YYYY-MM-DD");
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
        return Message::new("the author line must be the comment's first line").help("move it up");
    }
    match Person::parse(text) {
        Some((person, rest)) if person.is_in_sentence() && !contains_date(rest) => {
            Message::new("the entry has no author line").help(format!("add {FORM} on top"))
        }
        Some((person, _)) if person.has_number() => {
            Message::new("the author line is not in its order").help(format!("it must read {FORM}"))
        }
        Some((_, "")) => Message::new("the author line has no date")
            .help(format!("add `(YYYY-MM-DD)`{or_history}")),
        Some((_, rest)) if contains_date(rest) => {
            Message::new("the author line holds more than a name, an address and a date")
                .help("move the rest to the next line")
        }
        Some((_, rest)) if rest.contains(|character: char| character.is_ascii_digit()) => {
            Message::new("the author line's date cannot be read").help("write it as `(YYYY-MM-DD)`")
        }
        Some(_) => Message::new("the first line has an address, but is no author line")
            .help(format!("add {FORM} on top")),
        None if NameAndDate::parse(text).is_some() => {
            Message::new("the author line has no address")
                .help(format!("write it as {FORM}{or_history}"))
        }
        None if resembles_author_line(text) => {
            Message::new("the first line is not a complete author line")
                .help(format!("it must read {FORM}"))
        }
        None => Message::new("the entry has no author line")
            .help(format!("add {FORM} on top{or_history}")),
    }
}
