use super::support::mask::Mask;
use super::{Check, Checked, Example, Rule};
use crate::fix::{Edit, Findings, Fix};
use crate::syntax::atom::Atom;
use crate::syntax::mask::{Line, LineKind};

pub static RULE: Rule = Rule {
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
    example: Example::Reported {
        given: "# Ada Quill <ada@example.org> (2024-03-09)\n# Fails to build.\ndev-libs/libfoo-2.1",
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
                "a comment cannot stand inside a package list; move it into the entry's comment, or delete it",
            );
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
        .fix(Fix::safe("tidy the layout of package.mask", margins));
    }
    if line.content.contains('#') {
        mask.report(
            findings,
            line.span(),
            "a package line cannot hold a comment; move it into the entry's comment",
        );
    } else if let Err(cause) = Atom::parse(line.content.strip_prefix('-').unwrap_or(line.content)) {
        mask.report(
            findings,
            line.span(),
            format!("`{}` is no package specification: {cause}", line.content),
        );
    }
}
