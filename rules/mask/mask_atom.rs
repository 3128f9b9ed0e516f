use super::shared::{Mask, TIDY_LAYOUT};
use crate::fix::{Edit, Findings, Fix};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::Atom;
use crate::syntax::mask::{Line, LineKind};

pub(crate) static RULE: Rule = Rule {
    name: "mask-atom",
    subject: "the package lines of a mask",
    is_default: true,
    check: Check::Mask(check),
    explanation: "\
A package line is one package specification, with an optional leading `-`. White
space around it is removed; nothing else about it ever changes.

An invalid specification, several on one line, a trailing comment, and a comment
line inside a package list are reported. Moving such a comment would change what
it refers to.",
    why: "\
Package managers skip a line that they cannot read, so it masks nothing.",
    reference: r#"GLEP 84, "Packages List""#,
    example: Example::Reported {
        given: r"
# Ada Quill <ada@example.org> (2024-03-09)
# Fails to build.
dev-libs/libfoo-2.1
",
        message: "its version needs an operator",
    },
};

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    for line in mask
        .file
        .entries
        .iter()
        .flat_map(|entry| mask.file.list(entry))
    {
        if line.kind == LineKind::Comment {
            mask.report(
                findings,
                line.span(),
                "a comment cannot stand inside a package list",
            )
            .help("move it into the entry's comment, or delete it");
        } else if line.kind == LineKind::Package {
            package_line(mask, line, findings);
        }
    }
    Ok(())
}

fn package_line(mask: &Mask, line: &Line, findings: &mut Findings) {
    let margins: Vec<Edit> = line.margins(mask.file.source).map(Edit::delete).collect();
    if !margins.is_empty() {
        mask.report(
            findings,
            line.span(),
            "there is white space around this package line",
        )
        .fix(Fix::safe_edits(&TIDY_LAYOUT, margins));
    }
    if line.content.contains('#') {
        mask.report(
            findings,
            line.span(),
            "a package line cannot hold a comment",
        )
        .help("move it into the entry's comment");
    } else if let Err(cause) = Atom::parse(line.content.strip_prefix('-').unwrap_or(line.content)) {
        mask.report(findings, line.span(), cause.message(line.content));
    }
}
