use std::ops::Range;

use super::{mask_atom, mask_author, mask_bugs, mask_layout, mask_removal, mask_wrap};
use crate::facts::{Fact, FactsError};
use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::mask::{HEADER, Line, LineKind, MaskFile};
use crate::syntax::{Span, after_bom};
use crate::view::mask::{Grammar, Mask};

pub(crate) static RULE: Rule = Rule {
    name: "mask-header",
    subject: "the header line `# Uses GLEP 84 format`",
    is_default: true,
    has_fixes: true,
    check: Check::Mask(check),
    reads: &[Fact::Profiles, Fact::History],
    explanation: "\
Adds the header once the file passes all other `mask` rules, including rules that are switched off. The
lenient style does not add the header. glepfix never deletes it. In a file with the header, findings
that break the grammar of GLEP 84 are errors. The other findings of the `mask` rules remain
warnings.

The rule also puts the top of the file in this order: copyright notice, header, documentation, entries.
If the file has documentation or a footer, the rule adds a separation line above the first entry.",
    why: "\
Tools apply the grammar of GLEP 84 only to a file that has the header.",
    reference: r#"GLEP 84, "Header""#,
    example: Example::Fixed {
        before: r"
# New entries go on top.

# Ada Quill <ada@example.org> (2024-03-09)
# Fails to build.
dev-libs/libfoo
",
        after: r"
# Uses GLEP 84 format

# New entries go on top.

# ----- END OF DOCUMENTATION -----

# Ada Quill <ada@example.org> (2024-03-09)
# Fails to build.
dev-libs/libfoo
",
    },
};

static ADD: FixKind =
    FixKind::new("add the GLEP 84 header to package.mask", Rank::Content).without_file_name();
static REORDER: FixKind = FixKind::new("reorder the header and the notices", Rank::Content);

/// The rules that a file with the header must pass. Only their findings keep the header from being added.
static GLEP_84_RULES: [&Rule; 6] = [
    &mask_layout::RULE,
    &mask_author::RULE,
    &mask_bugs::RULE,
    &mask_removal::RULE,
    &mask_wrap::RULE,
    &mask_atom::RULE,
];

const SEPARATION: &str = "# ----- END OF DOCUMENTATION -----";

enum Section {
    Lines(Span),
    New(&'static str),
}

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    let file = mask.file;
    let Some(first_entry) = file.entries.first() else {
        return Ok(());
    };
    if mask.report_header_in_entry(findings) {
        return Ok(());
    }
    if !file.has_header && (mask.context.is_lenient() || !conforms(mask)?) {
        return Ok(());
    }
    let body = first_entry.comment.start;
    let top = Span::new(after_bom(file.source), file.lines[body].whole.start);
    let newline = file.newline();
    let mut wanted = String::new();
    let mut edits = vec![Edit::delete(top)];
    for part in parts(file, body) {
        let new_text = match part {
            Section::Lines(span) => {
                wanted += span.of(file.source);
                edits.push(Edit::copy(span, Span::at(top.start)));
                newline.into()
            }
            Section::New(line) => [line, newline, newline].concat(),
        };
        wanted += &new_text;
        edits.push(Edit::insert(top.start, new_text));
    }
    if wanted == top.of(file.source) {
        return Ok(());
    }
    if let Some(header) = file.lines.iter().find(|line| line.kind == LineKind::Header) {
        let problem = format!(
            "the top of the file is not laid out correctly; use this order, with blank lines between the \
                parts: copyright notice (if any), `{HEADER}`, documentation and separation line (if any)"
        );
        mask.report_with_fix(
            findings,
            grammar_of_top(file, body),
            header.span(),
            problem,
            Fix::safe_edits(&REORDER, edits),
        );
    } else {
        let problem = format!("the header `{HEADER}` is missing");
        mask.report(findings, Span::at(top.start), problem)
            .fix(Fix::safe_edits(&ADD, edits));
    }
    Ok(())
}

fn conforms(mask: &Mask) -> Result<bool, FactsError> {
    let mut findings = Findings::default();
    for rule in GLEP_84_RULES {
        if let Check::Mask(check) = rule.check {
            check(mask, &mut findings)?;
        }
        if !findings.is_empty() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether GLEP 84 allows the lines above the first entry, where blank lines do not matter.
/// `::gentoo` ends its documentation with a marker of its own (`Line::ends_examples`), which tools accept.
fn grammar_of_top(file: &MaskFile, body: usize) -> Grammar {
    let top = &file.lines[..body];
    let below_copyright = top.get(file.copyright.end..).unwrap_or_default();
    let mut texts = below_copyright
        .iter()
        .filter(|line| line.kind != LineKind::Blank);
    let starts_with_header = texts.next().is_some_and(|first| first.content == HEADER);
    let is_ended = match texts.next_back() {
        Some(last) => last.ends_examples() || top.iter().any(Line::is_separation),
        None => file.footer.is_none(),
    };
    let headers = top
        .iter()
        .filter(|line| line.kind == LineKind::Header)
        .count();
    Grammar::allows_if(starts_with_header && headers == 1 && is_ended)
}

/// The sections that belong above the first entry, in order. A blank line follows each section.
fn parts(file: &MaskFile, body: usize) -> Vec<Section> {
    let lines = file.copyright.end.min(body)..body;
    let mut documentation = Vec::new();
    let mut start = lines.start;
    for index in lines.clone() {
        if file.lines[index].kind == LineKind::Header {
            documentation.extend(trimmed(file, start..index));
            start = index;
        }
    }
    documentation.extend(trimmed(file, start..body));
    let needs_separation = !documentation.is_empty() || file.footer.is_some();

    let mut parts = Vec::new();
    parts.extend(trimmed(file, file.copyright.clone()));
    parts.push(Section::New(HEADER));
    parts.extend(documentation);
    if needs_separation && !file.lines[lines].iter().any(Line::is_separation) {
        parts.push(Section::New(SEPARATION));
    }
    parts
}

/// The lines without the blank ones at either end; `None` if all are blank.
fn trimmed(file: &MaskFile, lines: Range<usize>) -> Option<Section> {
    let first = lines.clone().find(|&index| !file.lines[index].is_gap())?;
    let last = lines.rev().find(|&index| !file.lines[index].is_gap())?;
    Some(Section::Lines(file.span(first..last + 1)))
}
