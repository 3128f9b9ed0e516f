use super::shared::{Mask, TIDY_LAYOUT};
use crate::fix::{Edit, Findings, Fix};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::Atom;
use crate::syntax::mask::prose::Prose;
use crate::syntax::mask::removal::Epilogue;
use crate::syntax::mask::{Entry, Line, LineKind, MaskFile};
use crate::syntax::{Span, after_bom};

pub(crate) static RULE: Rule = Rule {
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
    why: "\
Blank lines decide which comment belongs to which packages, and so what users
are shown.",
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
    check_white_space(mask, findings);
    check_blocks(mask, findings);
    for comment in mask.comments() {
        check_comment(mask, comment, findings);
    }
    for stray in &mask.file.strays {
        mask.report(
            findings,
            mask.file.lines[stray.start].span(),
            "this comment belongs to no entry",
        )
        .help("attach it to a package list, or delete it");
    }
    Ok(())
}

fn tidy(edits: impl IntoIterator<Item = Edit>) -> Fix {
    Fix::safe_edits(&TIDY_LAYOUT, edits)
}

fn check_white_space(mask: &Mask, findings: &mut Findings) {
    let source = mask.file.source;
    let lines = &mask.file.lines;
    let bom = Span::new(0, after_bom(source));
    if !bom.is_empty() {
        mask.report(findings, bom, "the file starts with a byte order mark")
            .fix(tidy([Edit::delete(bom)]));
    }
    let text_end = lines
        .iter()
        .rposition(|line| line.kind != LineKind::Blank)
        .map_or(0, |last| last + 1);
    let mut line_ends = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let follows_text = index > 0 && lines[index - 1].kind != LineKind::Blank;
        if line.kind == LineKind::Blank && (!follows_text || index >= text_end) {
            mask.report(findings, line.span(), "this blank line is surplus")
                .fix(tidy([Edit::delete(line.whole)]));
            continue;
        }
        line_ends.extend(Edit::unless_equal(source, line.end(source), "\n"));
        // mask-atom handles package lines.
        if line.kind != LineKind::Package
            && let Some(first) = line.margins(source).next()
        {
            mask.report(findings, first, "this line starts or ends with white space")
                .fix(tidy(line.margins(source).map(Edit::delete)));
        }
    }
    if let Some(first) = line_ends.first() {
        let problem = if first.span.is_empty() {
            "the last line has no newline"
        } else {
            "lines end in CRLF, not LF"
        };
        mask.report(findings, first.span, problem)
            .fix(tidy(line_ends));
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
            mask.report(
                findings,
                line.span(),
                "a blank line is missing above this line",
            )
            .fix(tidy([Edit::insert(line.whole.start, "\n")]));
        }
    }
    for entry in &file.entries {
        if entry.comment.is_empty()
            && let Some(edits) = join(file, entry)
        {
            let problem = "a blank line parts this package list from its comment";
            mask.report(findings, file.lines[entry.list.start].span(), problem)
                .fix(tidy(edits));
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
    let comment = &file.lines[start..end];
    let first = comment.iter().find(|line| !line.is_bare())?;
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
                .help("reword or delete it");
        } else if line.is_bare() {
            if index < first || index > last || comment[index - 1].is_bare() {
                mask.report(findings, line.span(), "this bare `#` parts no paragraphs")
                    .fix(tidy([Edit::delete(line.whole)]));
            }
        } else if !line.content.starts_with("# ") {
            let gap = Span::new(line.span().start + 1, line.text_span().start);
            mask.report(findings, line.span(), "a space is missing after the `#`")
                .fix(tidy([Edit::replace(gap, " ")]));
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
            "the entry has no explanation",
        )
        .help("add a line that says why it is masked");
    }
}
