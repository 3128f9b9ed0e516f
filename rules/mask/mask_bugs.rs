use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::Span;
use crate::syntax::mask::bugs::BugList;
use crate::syntax::mask::prose::Prose;
use crate::view::mask::{Grammar, Mask};

pub(crate) static RULE: Rule = Rule {
    name: "mask-bugs",
    subject: "lists of bugs in a mask entry",
    is_default: true,
    has_fixes: true,
    check: Check::Mask(check),
    reads: &[],
    explanation: "\
Writes lists of bugs as `bug #123, #456`. Each number after `bug` or `bugs` gets a `#`. Each separator
becomes a comma and a space, unless it contains `and`. Words and line breaks do not change.

A number counts as a bug if it has a `#`, or five to seven digits. The rule skips indented lines and
URLs. It also skips a bug right after `upstream`, `Debian`, `Fedora`, `Ubuntu`, `Mozilla`, `GNOME`,
`KDE`, `GCC` or `kernel`. If another name comes before the bug, as in `LLVM bug 54321`, the bug may
belong to that project. Adding the `#` is then an unsafe fix, unless the name is Gentoo.",
    why: "\
Tools do not link a bug that is written in another way, and `pkgdev` does not find it.",
    reference: r#"GLEP 84, "Comments Block""#,
    example: Example::Fixed {
        before: r"
# Ada Quill <ada@example.org> (2024-03-09)
# Crashes, see bugs 900100,900101.
dev-libs/libfoo
",
        after: r"
# Ada Quill <ada@example.org> (2024-03-09)
# Crashes, see bugs #900100, #900101.
dev-libs/libfoo
",
    },
};

static NORMALISE: FixKind = FixKind::new("normalise bug lists", Rank::Content);

/// New text for a span of the prose that lies within one line.
struct Respelling {
    span: Span,
    text: String,
}

pub(crate) fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    for comment in mask.comments() {
        mask.report_hidden(comment, "a bug number", count_bugs, findings);
        let prose = Prose::of(comment);
        for list in BugList::all(&prose) {
            let mut edits = Vec::new();
            for Respelling { span, text } in respell(&list, &prose.text) {
                edits.extend(Edit::unless_equal(
                    mask.file.source,
                    prose.in_file(span, comment),
                    &text,
                ));
            }
            if !edits.is_empty() {
                let place = prose.in_file(list.span(), comment);
                let grammar = Grammar::allows_if(list.is_in_grammar(&prose.text));
                // With a `#`, tools link the number to Gentoo's Bugzilla.
                let has_sign = Span::new(list.word.end, list.end())
                    .of(&prose.text)
                    .contains('#');
                let fix = if list.follows_name(&prose) && !has_sign {
                    Fix::unsafe_edits(&NORMALISE, edits).detail("add `#`, which marks a Gentoo bug")
                } else {
                    Fix::safe_edits(&NORMALISE, edits)
                };
                mask.report_with_fix(
                    findings,
                    grammar,
                    place,
                    "bugs should be written as `bug #1` or `bugs #1, #2`",
                    fix,
                );
            }
        }
    }
    Ok(())
}

fn count_bugs(prose: &Prose) -> usize {
    BugList::all(prose).map(|list| list.numbers.len()).sum()
}

/// The correct separator and `#` before each bug number of `list`.
fn respell(list: &BugList, text: &str) -> Vec<Respelling> {
    let mut respellings = Vec::new();
    let mut set = |start, end, text: &str| {
        respellings.push(Respelling {
            span: Span::new(start, end),
            text: text.into(),
        });
    };
    let mut start = list.word.end;
    let mut comma = "";
    for number in &list.numbers {
        let gap = &text[start..number.start];
        if gap.contains("and") {
            set(
                start + gap.find('#').unwrap_or(gap.len()),
                number.start,
                "#",
            );
        } else if let Some(first_break) = gap.find('\n')
            && let Some(last_break) = gap.rfind('\n')
        {
            set(start, start + first_break, comma);
            set(start + last_break + 1, number.start, "#");
        } else {
            set(start, number.start, &format!("{comma} #"));
        }
        start = number.end;
        comma = ",";
    }
    respellings
}
