use std::ops::Range;

use super::support::mask::Mask;
use super::{Check, Checked, Example, REGISTRY, Rule};
use crate::fix::{Edit, Findings, Fix};
use crate::repo::FactsError;
use crate::syntax::mask::{HEADER, Line, LineKind, MaskFile};
use crate::syntax::{Span, after_bom};

pub static RULE: Rule = Rule {
    name: "mask-header",
    subject: "the line `# Uses GLEP 84 format`",
    is_default: true,
    check: Check::Mask(check),
    explanation: "\
The header promises that the file conforms, so it is added only when no finding
is left, not even one of a rule that is switched off. It is never removed. In a
file that has it, the findings of the mask rules are errors, not warnings.

The top of such a file is put in order: the copyright notice, the header, any
documentation, the entries. Documentation or a footer needs a separation line
above the first entry, and gets `# ----- END OF DOCUMENTATION -----` if it has
none.",
    example: Example::Fixed {
        before: "# New entries go on top.\n\n# Ada Quill <ada@example.org> (2024-03-09)\n# Fails to build.\ndev-libs/libfoo",
        after: "# Uses GLEP 84 format\n\n# New entries go on top.\n\n# ----- END OF DOCUMENTATION -----\n\n# Ada Quill <ada@example.org> (2024-03-09)\n# Fails to build.\ndev-libs/libfoo",
    },
};

const SEPARATION: &str = "# ----- END OF DOCUMENTATION -----";

enum Part {
    Lines(Span),
    New(&'static str),
}

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    let file = mask.file;
    let Some(body) = file.entries.first().map(|first| first.comment.start) else {
        return Ok(());
    };
    if !file.has_header && !conforms(mask)? {
        return Ok(());
    }
    let (top, newline) = (
        Span::new(after_bom(file.source), file.lines[body].whole.start),
        file.newline(),
    );
    let (mut wanted, mut edits) = (String::new(), vec![Edit::delete(top)]);
    for part in parts(file, body) {
        let (lines, new) = match part {
            Part::Lines(span) => (span, newline.into()),
            Part::New(line) => (Span::default(), [line, newline, newline].concat()),
        };
        wanted.extend([lines.of(file.source), &new]);
        edits.extend([
            Edit::copy(lines, Span::at(top.start)),
            Edit::insert(top.start, new),
        ]);
    }
    if wanted != top.of(file.source) {
        match file.lines.iter().find(|line| line.kind == LineKind::Header) {
            Some(header) => {
                let message = format!(
                    "the top must be: any copyright notice, `{HEADER}`, any documentation and a separation line, each a blank line apart"
                );
                mask.report(findings, header.span(), message)
                    .fix(Fix::safe("put the top of package.mask in order", edits))
            }
            None => mask
                .report(
                    findings,
                    Span::at(top.start),
                    format!("the file lacks `{HEADER}`, and conforms once all fixes are made"),
                )
                .fix(Fix::safe("add the GLEP 84 header", edits)),
        };
    }
    Ok(())
}

fn conforms(mask: &Mask) -> Result<bool, FactsError> {
    let mut findings = Findings::default();
    for rule in REGISTRY.iter().filter(|&&rule| *rule != RULE) {
        if let (Check::Mask(check), true) = (rule.check, findings.0.is_empty()) {
            check(mask, &mut findings)?;
        }
    }
    Ok(findings.0.is_empty())
}

/// What stands above the first entry, in order. A blank line follows each part.
fn parts(file: &MaskFile, body: usize) -> Vec<Part> {
    let trimmed = |range: Range<usize>| {
        let is_text = |&index: &usize| !file.lines[index].is_gap();
        Some(Part::Lines(file.span(
            range.clone().find(is_text)?..range.rev().find(is_text)? + 1,
        )))
    };
    let documentation = file.copyright.end.min(body)..body;
    let mut parts: Vec<Part> = trimmed(file.copyright.clone())
        .into_iter()
        .chain([Part::New(HEADER)])
        .collect();
    let (mut start, fixed_parts) = (documentation.start, parts.len());
    for cut in documentation
        .clone()
        .filter(|&index| file.lines[index].kind == LineKind::Header)
        .chain([body])
    {
        parts.extend(trimmed(start..cut));
        start = cut;
    }
    if (parts.len() > fixed_parts || file.footer.is_some())
        && !file.lines[documentation].iter().any(Line::is_separation)
    {
        parts.push(Part::New(SEPARATION));
    }
    parts
}
