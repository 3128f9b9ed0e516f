use super::support::mask::Mask;
use super::{Check, Checked, Example, Rule};
use crate::fix::{Edit, Findings, Fix};
use crate::syntax::atom::Atom;
use crate::syntax::mask::prose::Prose;
use crate::syntax::mask::removal::Epilogue;
use crate::syntax::mask::{Entry, Line, LineKind, MaskFile};
use crate::syntax::{Span, after_bom};

pub static RULE: Rule = Rule {
    name: "mask-layout",
    subject: "white space, blank lines and comment marks in a mask",
    is_default: true,
    check: Check::Mask(check),
    explanation: "\
Gives the file LF line ends, no byte order mark and one final newline, and takes
away white space at the ends of lines and surplus blank lines. Entries that touch
are parted, and a signed comment is joined to the package list below it. In an
entry's comment, `#text` becomes `# text`, and surplus bare `#` lines go.

A comment that belongs to no entry, a banner line inside an entry, and an entry
with no explanation are reported. A file that is not UTF-8, or in which a line
ends in a lone carriage return, stays untouched with an error.",
    example: Example::Fixed {
        before: "#Ada Quill <ada@example.org> (2024-03-09)\n#Fails to build.\n#\n\ndev-libs/libfoo",
        after: "# Ada Quill <ada@example.org> (2024-03-09)\n# Fails to build.\ndev-libs/libfoo",
    },
};

const SUMMARY: &str = "tidy the layout of package.mask";

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    white_space(mask, findings);
    blocks(mask, findings);
    mask.comments()
        .for_each(|comment| comment_lines(mask, comment, findings));
    for stray in &mask.file.strays {
        let message = "this comment belongs to no entry; attach it to a package list, or delete it";
        mask.report(findings, mask.file.lines[stray.start].span(), message);
    }
    Ok(())
}

fn white_space(mask: &Mask, findings: &mut Findings) {
    let (source, lines) = (mask.file.source, &mask.file.lines);
    let mut report = |span, message, edits: Vec<Edit>| {
        if !edits.is_empty() {
            mask.report(findings, span, message)
                .fix(Fix::safe(SUMMARY, edits));
        }
    };
    let mark = Span::new(0, after_bom(source));
    report(
        mark,
        "the file starts with a byte order mark",
        Edit::unless_equal(source, mark, "").into_iter().collect(),
    );
    let text_end = lines
        .iter()
        .rposition(|line| line.kind != LineKind::Blank)
        .map_or(0, |last| last + 1);
    let mut ends = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        if line.kind == LineKind::Blank
            && (index == 0 || index >= text_end || lines[index - 1].kind == LineKind::Blank)
        {
            report(
                line.span(),
                "this blank line is surplus",
                vec![Edit::delete(line.whole)],
            );
            continue;
        }
        ends.extend(Edit::unless_equal(source, line.end(source), "\n"));
        if let Some(first) = line
            .margins(source)
            .next()
            .filter(|_| line.kind != LineKind::Package)
        {
            report(
                first,
                "this line starts or ends with white space",
                line.margins(source).map(Edit::delete).collect(),
            );
        }
    }
    match ends.first().map(|first| first.span) {
        Some(end) if end.is_empty() => report(end, "the last line has no newline", ends),
        first => report(first.unwrap_or_default(), "lines end in CRLF, not LF", ends),
    }
}

fn blocks(mask: &Mask, findings: &mut Findings) {
    let (file, lines) = (mask.file, &mask.file.lines);
    let touching_strays = file
        .strays
        .iter()
        .map(|stray| stray.start)
        .filter(|&start| {
            file.entries
                .first()
                .is_some_and(|first| first.list.start < start)
        });
    for start in file
        .entries
        .iter()
        .map(|entry| entry.comment.start)
        .chain(touching_strays)
        .chain(file.footer)
    {
        if start > 0 && !lines[start - 1].is_gap() {
            let fix = Fix::safe(SUMMARY, [Edit::insert(lines[start].whole.start, "\n")]);
            mask.report(
                findings,
                lines[start].span(),
                "a blank line is missing above this line",
            )
            .fix(fix);
        }
    }
    for entry in file.entries.iter().filter(|entry| entry.comment.is_empty()) {
        if let Some(edits) = join(file, entry) {
            let message = "a blank line parts this package list from its comment";
            mask.report(findings, lines[entry.list.start].span(), message)
                .fix(Fix::safe(SUMMARY, edits));
        }
    }
}

/// Closes the gap between a package list and the signed comment above it.
fn join(file: &MaskFile, entry: &Entry) -> Option<Vec<Edit>> {
    let end = file.lines[..entry.list.start]
        .iter()
        .rposition(|line| !line.is_gap())?
        + 1;
    let start = file.comment_start(end);
    let mut texts = file.lines[start..end].iter().filter(|line| !line.is_bare());
    let (first, last) = (texts.clone().next()?, texts.next_back()?);
    let uncommented = last.text().trim_start_matches(['#', ' ', '\t', '-']);
    let is_switched_off =
        Atom::parse(uncommented.split('#').next().unwrap_or_default().trim_end()).is_ok();
    if first.author().is_none() || is_switched_off {
        return None;
    }
    let headers = file.lines[end..entry.list.start]
        .iter()
        .filter(|line| line.kind == LineKind::Header);
    let moves_up =
        headers.map(|header| Edit::copy(header.whole, Span::at(file.lines[start].whole.start)));
    Some(
        moves_up
            .chain([Edit::delete(file.span(end..entry.list.start))])
            .collect(),
    )
}

fn comment_lines(mask: &Mask, comment: &[Line], findings: &mut Findings) {
    let has_text = |line: &Line| !line.is_bare();
    let (Some(first), Some(last)) = (
        comment.iter().position(has_text),
        comment.iter().rposition(has_text),
    ) else {
        return;
    };
    for (index, line) in comment.iter().enumerate() {
        if line.is_decoration() {
            mask.report(
                findings,
                line.span(),
                "a banner or separation line cannot be part of an entry's comment; reword or delete it",
            );
        } else if line.is_bare() && (index < first || index > last || comment[index - 1].is_bare())
        {
            mask.report(findings, line.span(), "this bare `#` parts no paragraphs")
                .fix(Fix::safe(SUMMARY, [Edit::delete(line.whole)]));
        } else if has_text(line) && !line.content.starts_with("# ") {
            let fix = Fix::safe(
                SUMMARY,
                [Edit::replace(
                    Span::new(line.span().start + 1, line.text_span().start),
                    " ",
                )],
            );
            mask.report(findings, line.span(), "a space is missing after the `#`")
                .fix(fix);
        }
    }
    let prose = Prose::of(comment);
    let explanation_end = Epilogue::find(&prose).map_or(comment.len(), |epilogue| {
        prose.line_index(epilogue.span.start)
    });
    if comment[..explanation_end]
        .iter()
        .all(|line| line.is_bare() || line.author().is_some())
    {
        mask.report(
            findings,
            comment[first].span(),
            "the entry has no explanation; add a line that says why it is masked",
        );
    }
}
