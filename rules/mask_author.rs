use std::rc::Rc;

use super::support::mask::{History, Mask};
use super::{Check, Checked, Example, Rule};
use crate::fix::{Edit, Findings, Fix};
use crate::repo::history::Authorship;
use crate::repo::{FactsError, fold};
use crate::syntax::mask::author::{AuthorLine, Person};
use crate::syntax::mask::date::{Reading, contains_date};
use crate::syntax::mask::{Entry, Line, LineKind};

pub static RULE: Rule = Rule {
    name: "mask-author",
    subject: "the author line of each mask entry",
    is_default: true,
    check: Check::Mask(check),
    explanation: "\
An entry's comment must start with `Name <mail> (YYYY-MM-DD)`. Old date forms
(`12 Mar 2014`, `March 12, 2014`, `2014/3/12`, `20140312`, `25.03.2014`) and
slips in spacing and brackets are mended, in further author lines too. A date
that could be two days, such as `03/04/2014`, is never guessed.

An entry without an author line is reported. With `--from-history`, `git blame`
supplies the missing date, or the whole line from the oldest commit among the
entry's lines. Uncommitted lines and a root commit prove nothing.",
    example: Example::Fixed {
        before: "# Ada Quill<ada@example.org> 9 Mar 2024\n# Fails to build.\ndev-libs/libfoo",
        after: "# Ada Quill <ada@example.org> (2024-03-09)\n# Fails to build.\ndev-libs/libfoo",
    },
};

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    for entry in &mask.file.entries {
        let comment = mask.file.comment(entry);
        for (line, author) in comment
            .iter()
            .filter_map(|line| Some((line, line.author()?)))
        {
            normalise(mask, line, author, findings);
        }
        let first = comment.iter().find(|line| !line.is_bare());
        if first.is_none_or(|first| first.author().is_none()) {
            let fix = mask
                .history
                .map(|history| from_history(mask, entry, first, history))
                .transpose()?
                .flatten();
            let place = first.unwrap_or(&mask.file.lines[entry.list.start]).span();
            mask.report(findings, place, what_is_missing(mask, comment, first))
                .fix(fix);
        }
    }
    Ok(())
}

fn normalise(mask: &Mask, line: &Line, author: AuthorLine, findings: &mut Findings) {
    let (message, edit) = match author.date {
        Reading::Day(day) => {
            let exact = author.person.signed_on(day);
            let Some(edit) = Edit::unless_equal(mask.file.source, line.text_span(), &exact) else {
                return;
            };
            (format!("the author line should read `{exact}`"), Some(edit))
        }
        Reading::Ambiguous => (
            "this date can be read day first or month first; write it as YYYY-MM-DD".into(),
            None,
        ),
        Reading::Impossible => (
            "there is no such day; write the right one as YYYY-MM-DD".into(),
            None,
        ),
    };
    mask.report(findings, line.text_span(), message)
        .fix(edit.map(|edit| Fix::safe("normalise author lines in package.mask", [edit])));
}

fn what_is_missing(mask: &Mask, comment: &[Line], first: Option<&Line>) -> String {
    const FORM: &str = "`# Name <mail> (YYYY-MM-DD)`";
    let history = if mask.history.is_none() {
        ", or try --from-history"
    } else {
        ""
    };
    let Some(text) = first.map(Line::text) else {
        return format!("the entry has no comment; add {FORM} and an explanation{history}");
    };
    match Person::parse(text) {
        _ if comment.iter().any(|line| line.author().is_some()) => {
            "the author line must be the comment's first line; move it up".into()
        }
        Some((_, "")) => format!("the author line has no date; add `(YYYY-MM-DD)`{history}"),
        Some((_, rest)) if contains_date(rest) => {
            "the author line holds more than a name, an address and a date; move the rest to the next line".into()
        }
        Some(_) => "the author line's date cannot be read; write it as `(YYYY-MM-DD)`".into(),
        None if text.contains('@') || contains_date(text) => {
            format!("the first line is no whole author line; it must read {FORM}")
        }
        None => format!("the entry has no author line; add {FORM} on top{history}"),
    }
}

fn from_history(
    mask: &Mask,
    entry: &Entry,
    first: Option<&Line>,
    history: History,
) -> Result<Option<Fix>, FactsError> {
    let signature = |person: Person, commit: &Authorship| {
        let text = person.signed_on(commit.day().filter(|_| !commit.is_root)?);
        (AuthorLine::parse(&text).is_some() && !text.contains(char::is_control)).then_some(text)
    };
    let lines = &mask.file.lines[entry.comment.start..entry.list.end];
    let text = first.map(Line::text).unwrap_or_default();
    let edit = if let (Some(line), Some((person, ""))) = (first, Person::parse(text)) {
        let is_theirs = |commit: &Rc<Authorship>| {
            let [name, email] = &commit.unmapped;
            [name, &commit.name].iter().any(|name| *name == person.name)
                || [email, &commit.email]
                    .iter()
                    .any(|email| fold(email) == fold(person.email))
        };
        history(line.span().start)?
            .filter(is_theirs)
            .and_then(|commit| signature(person, &commit))
            .map(|text| Edit::replace(line.text_span(), text))
    } else if text.contains('@')
        || contains_date(text)
        || mask
            .file
            .comment(entry)
            .iter()
            .any(|line| line.author().is_some())
    {
        None
    } else {
        // Blame may credit a bare `#` to any entry that has one.
        let telling = lines
            .iter()
            .filter(|line| line.kind != LineKind::Blank && !line.is_bare());
        let commits = telling
            .map(|line| history(line.span().start))
            .collect::<Result<Vec<_>, _>>()?;
        let oldest = commits
            .into_iter()
            .flatten()
            .min_by_key(|commit| (!commit.is_root, commit.seconds));
        oldest
            .and_then(|commit| {
                signature(
                    Person {
                        name: &commit.name,
                        email: &commit.email,
                    },
                    &commit,
                )
            })
            .map(|text| mask.insert_above(&lines[0], &text))
    };
    Ok(edit.map(|edit| Fix::safe("add author lines to package.mask from git history", [edit])))
}
