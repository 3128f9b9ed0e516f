use super::support::mask::Mask;
use super::{Check, Checked, Example, Rule};
use crate::fix::{Edit, Findings, Fix};
use crate::syntax::Span;
use crate::syntax::mask::bugs::BugList;
use crate::syntax::mask::prose::Prose;

pub static RULE: Rule = Rule {
    name: "mask-bugs",
    subject: "lists of bugs in a mask entry",
    is_default: true,
    check: Check::Mask(check),
    explanation: "\
Tools link `bug #123, #456` only in that spelling. After the word `bug` or
`bugs`, each number gets its `#`, and a separator without `and` becomes a comma
and a space. No word and no line break changes.

A number needs a `#` or five to seven digits. Indented lines, URLs, and a bug
right after `upstream`, `Debian`, `Fedora`, `Ubuntu`, `Mozilla`, `GNOME`, `KDE`,
`GCC` or `kernel` are left alone.",
    example: Example::Fixed {
        before: "# Ada Quill <ada@example.org> (2024-03-09)\n# Crashes, see bugs 900100,900101.\ndev-libs/libfoo",
        after: "# Ada Quill <ada@example.org> (2024-03-09)\n# Crashes, see bugs #900100, #900101.\ndev-libs/libfoo",
    },
};

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    for comment in mask.comments() {
        mask.report_hidden(
            comment,
            "a bug",
            |prose| BugList::all(prose).map(|list| list.numbers.len()).sum(),
            findings,
        );
        let prose = Prose::of(comment);
        let in_file = |span: Span| {
            Span::new(
                prose.in_file(span.start, comment),
                prose.in_file(span.end, comment),
            )
        };
        for list in BugList::all(&prose) {
            let (mut edits, mut done) = (Vec::new(), list.word.end);
            for number in &list.numbers {
                let gap = Span::new(done, number.start);
                for (piece, text) in respell(gap, &prose.text, done == list.word.end) {
                    edits.extend(Edit::unless_equal(mask.file.source, in_file(piece), &text));
                }
                done = number.end;
            }
            if !edits.is_empty() {
                let place = in_file(Span::new(list.word.start, list.end()));
                mask.report(
                    findings,
                    place,
                    "a bug list is spelt `bug #1` or `bugs #1, #2`",
                )
                .fix(Fix::safe("normalise bug lists in package.mask", edits));
            }
        }
    }
    Ok(())
}

/// The new text for what stands before a number's digits, a piece for each line.
fn respell(gap: Span, text: &str, is_first: bool) -> Vec<(Span, String)> {
    let old = gap.of(text);
    if old.contains("and") {
        let sign = old.find('#').map_or(gap.end, |at| gap.start + at);
        return vec![(Span::new(sign, gap.end), "#".into())];
    }
    let comma = if is_first { "" } else { "," };
    match (old.find('\n'), old.rfind('\n')) {
        (Some(first), Some(last)) => vec![
            (Span::new(gap.start, gap.start + first), comma.into()),
            (Span::new(gap.start + last + 1, gap.end), "#".into()),
        ],
        _ => vec![(gap, format!("{comma} #"))],
    }
}
