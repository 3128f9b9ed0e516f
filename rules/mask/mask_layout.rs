use std::ops::Range;

use crate::fix::{Edit, Findings, Fix};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::Atom;
use crate::syntax::mask::bugs::BugList;
use crate::syntax::mask::prose::Prose;
use crate::syntax::mask::removal::{Epilogue, When, phrases};
use crate::syntax::mask::{Entry, Line, LineKind, MaskFile, first_text};
use crate::syntax::{Span, after_bom};
use crate::view::mask::{Grammar, Mask, TIDY_LAYOUT};

pub(crate) static RULE: Rule = Rule {
    name: "mask-layout",
    subject: "white space and `#` marks in `package.mask`",
    is_default: true,
    has_fixes: true,
    check: Check::Mask(check),
    reads: &[],
    explanation: "\
The fixes:

- use LF line ends, and end the file with one newline
- delete a byte order mark, trailing white space, extra blank lines and extra `#` lines without text
- put a blank line between entries
- delete blank lines between a comment and its package list, if the comment starts with an author line
- change `#text` to `# text`

The rule also reports a comment outside any entry, a banner inside an entry, and a missing explanation.
A file that is not UTF-8, or has a CR without an LF, gets an error and is not changed.",
    why: "\
Blank lines decide which comment belongs to which packages. Users see that comment when a package is
masked.",
    reference: r#"GLEP 84, "Entries Grouping""#,
    example: Example::Fixed {
        before: r"
#Ada Quill <ada@example.org> (2024-03-09)
#Fails to build.
#

dev-libs/libfoo
",
        after: r"
# Ada Quill <ada@example.org> (2024-03-09)
# Fails to build.
dev-libs/libfoo
",
    },
};

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    if mask.report_header_in_entry(findings) {
        return Ok(());
    }
    check_white_space(mask, findings);
    check_blank_lines(mask, findings);
    check_blocks(mask, findings);
    for comment in mask.comments() {
        check_comment(mask, comment, findings);
    }
    for stray in &mask.file.strays {
        mask.report(
            findings,
            mask.file.lines[stray.start].span(),
            "this comment does not belong to any entry",
        )
        .help("move the comment directly above a package list, or delete it");
    }
    Ok(())
}

fn tidy(edits: impl IntoIterator<Item = Edit>) -> Fix {
    Fix::safe_edits(&TIDY_LAYOUT, edits)
}

/// The lines from the first entry to the last. GLEP 84's grammar is strict only about these lines.
fn body(file: &MaskFile) -> Range<usize> {
    match (file.entries.first(), file.entries.last()) {
        (Some(first), Some(last)) => first.comment.start..last.list.end,
        _ => 0..0,
    }
}

/// The number of lines, not counting blank lines at the end of the file.
fn text_end(lines: &[Line]) -> usize {
    lines
        .iter()
        .rposition(|line| line.kind != LineKind::Blank)
        .map_or(0, |last| last + 1)
}

/// Whether the line is an extra blank line: at the start or the end of the file, or after another blank line.
fn is_surplus(lines: &[Line], index: usize, text_end: usize) -> bool {
    let follows_text = index > 0 && lines[index - 1].kind != LineKind::Blank;
    lines[index].kind == LineKind::Blank && (!follows_text || index >= text_end)
}

pub(crate) fn check_white_space(mask: &Mask, findings: &mut Findings) {
    let source = mask.file.source;
    let lines = &mask.file.lines;
    let bom = Span::new(0, after_bom(source));
    if !bom.is_empty() {
        mask.report(findings, bom, "the file starts with a byte order mark")
            .fix(tidy([Edit::delete(bom)]));
    }
    let body = body(mask.file);
    let text_end = text_end(lines);
    let mut line_ends = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        if is_surplus(lines, index, text_end) {
            continue;
        }
        line_ends.extend(Edit::unless_equal(source, line.end(source), "\n"));
        // mask-atom handles package lines.
        if line.kind != LineKind::Package
            && let Some(first) = line.margins(source).next()
        {
            let grammar =
                Grammar::allows_if(line.kind == LineKind::Comment && !body.contains(&index));
            let fix = tidy(line.margins(source).map(Edit::delete));
            mask.report_with_fix(
                findings,
                grammar,
                first,
                "this line starts or ends with white space",
                fix,
            );
        }
    }
    let Some(place) = line_ends.first().map(|edit| edit.span) else {
        return;
    };
    if place.is_empty() {
        mask.report_taste(
            findings,
            place,
            "the file does not end with a newline",
            Some(tidy(line_ends)),
        );
    } else {
        mask.report(findings, place, "lines end in CRLF instead of LF")
            .fix(tidy(line_ends));
    }
}

/// Reports consecutive extra blank lines as one finding.
pub(crate) fn check_blank_lines(mask: &Mask, findings: &mut Findings) {
    let file = mask.file;
    let body = body(file);
    let text_end = text_end(&file.lines);
    let is_surplus = |index: &usize| is_surplus(&file.lines, *index, text_end);
    let mut end = 0;
    while let Some(start) = (end..file.lines.len()).find(is_surplus) {
        end = start + (start..file.lines.len()).take_while(is_surplus).count();
        let entries_above = file
            .entries
            .partition_point(|entry| entry.list.start < start);
        let is_in_list = file.entries[..entries_above]
            .last()
            .is_some_and(|entry| entry.list.contains(&start));
        let problem = match end - start {
            1 => "extra blank line".into(),
            count => format!("{count} extra blank lines"),
        };
        let grammar = Grammar::allows_if(is_in_list || !body.contains(&start));
        let fix = tidy([Edit::delete(file.span(start..end))]);
        mask.report_with_fix(findings, grammar, file.lines[start].span(), problem, fix);
    }
}

fn check_blocks(mask: &Mask, findings: &mut Findings) {
    let file = mask.file;
    let Some(first_entry) = file.entries.first() else {
        return;
    };
    let entry_starts = file.entries.iter().map(|entry| entry.comment.start);
    let stray_starts = file
        .strays
        .iter()
        .map(|stray| stray.start)
        .filter(|&start| start > first_entry.list.start);
    for start in entry_starts.chain(stray_starts).chain(file.footer) {
        let line = &file.lines[start];
        if start > 0 && !file.lines[start - 1].is_gap() {
            let above = &file.lines[start - 1];
            let grammar = Grammar::allows_if(
                line.is_separation() || above.is_separation() || above.ends_examples(),
            );
            let fix = tidy([Edit::insert(line.whole.start, "\n")]);
            mask.report_with_fix(
                findings,
                grammar,
                line.span(),
                "a blank line is missing above this line",
                fix,
            );
        }
    }
    for entry in &file.entries {
        if entry.comment.is_empty()
            && let Some(edits) = join(file, entry)
        {
            let problem = "there is a blank line between this package list and its comment";
            mask.report(findings, file.lines[entry.list.start].span(), problem)
                .fix(tidy(edits));
        }
    }
}

/// Deletes the gap between a package list and the comment above, if that comment starts with an author line.
fn join(file: &MaskFile, entry: &Entry) -> Option<Vec<Edit>> {
    let end = file.lines[..entry.list.start]
        .iter()
        .rposition(|line| !line.is_gap())?
        + 1;
    let start = file.comment_start(end);
    let comment = &file.lines[start..end];
    let first = first_text(comment)?;
    let last = comment.iter().rfind(|line| !line.is_bare())?;
    if first.author().is_none() || is_commented_out_atom(last) {
        return None;
    }
    let mut edits = Vec::new();
    for line in &file.lines[end..entry.list.start] {
        if line.kind == LineKind::Header {
            edits.push(Edit::copy(
                line.whole,
                Span::at(file.lines[start].whole.start),
            ));
        }
    }
    edits.push(Edit::delete(file.span(end..entry.list.start)));
    Some(edits)
}

fn is_commented_out_atom(line: &Line) -> bool {
    let text = line.text().trim_start_matches(['#', ' ', '\t', '-']);
    Atom::parse(text.split('#').next().unwrap_or_default().trim_end()).is_ok()
}

fn check_comment(mask: &Mask, comment: &[Line], findings: &mut Findings) {
    let Some(first) = comment.iter().position(|line| !line.is_bare()) else {
        return;
    };
    let last = comment
        .iter()
        .rposition(|line| !line.is_bare())
        .unwrap_or(first);
    for (index, line) in comment.iter().enumerate() {
        if line.is_decoration() {
            let problem = "a banner or separation line cannot be part of an entry's comment";
            mask.report(findings, line.span(), problem)
                .help("reword or delete this line");
        } else if line.is_bare() {
            if index < first || index > last || comment[index - 1].is_bare() {
                mask.report(findings, line.span(), "extra `#` line without text")
                    .fix(tidy([Edit::delete(line.whole)]));
            }
        } else if !line.content.starts_with("# ") {
            let gap = Span::new(line.span().start + 1, line.text_span().start);
            mask.report(findings, line.span(), "a space is missing after the `#`")
                .fix(tidy([Edit::replace(gap, " ")]));
        }
    }
    if !has_explanation(comment) {
        mask.report(
            findings,
            comment[first].span(),
            "the entry has no explanation",
        )
        .help("add a line that says why the packages are masked");
    }
}

/// Whether the comment has more than author lines and the notice of the removal.
fn has_explanation(comment: &[Line]) -> bool {
    let texts = comment
        .iter()
        .filter(|line| !line.is_bare() && line.author().is_none())
        .map(Line::text);
    let prose = Prose::new(texts);
    let mut known: Vec<Span> = phrases(&prose.text)
        .iter()
        .filter(|phrase| !matches!(phrase.when, When::After(_)))
        .map(|phrase| phrase.span)
        .collect();
    if known.is_empty() {
        return !prose.text.is_empty();
    }
    // If the epilogue has its own bugs, the bugs above it are not moved, so they count as an explanation.
    let first_to_count = Epilogue::find(&prose)
        .filter(|epilogue| epilogue.has_bugs)
        .map_or(0, |epilogue| epilogue.span.start);
    let bugs = BugList::all(&prose).map(|list| list.span());
    known.extend(bugs.filter(|span| span.start >= first_to_count));
    known.sort();
    let mut done = 0;
    for span in known {
        if span.start > done && prose.text[done..span.start].contains(char::is_alphanumeric) {
            return true;
        }
        done = done.max(span.end);
    }
    prose.text[done..].contains(char::is_alphanumeric)
}
