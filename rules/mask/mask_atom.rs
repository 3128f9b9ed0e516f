use crate::facts::Fact;
use crate::fix::{Edit, Findings, Fix};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::Atom;
use crate::syntax::mask::package_line::ProfileSyntax;
use crate::syntax::mask::{Line, LineKind};
use crate::view::mask::{Mask, TIDY_LAYOUT};

pub(crate) static RULE: Rule = Rule {
    name: "mask-atom",
    subject: "the package lines of a mask",
    is_default: true,
    has_fixes: true,
    check: Check::Mask(check),
    reads: &[Fact::Profiles],
    explanation: "\
A package line is one specification, perhaps after `-`. Only white space around it is ever changed.
An invalid specification, several on one line, a trailing comment and a comment inside a list are
reported. A USE dependency such as `[gui]` gets a warning, because Portage masks the package whatever
the flag is.

The EAPI is that of the directory's `eapi` file, else `profile_eapi_when_unspecified` under the
profile format `profile-default-eapi`, else that of `profiles/` if it is 9 or later, else 0, which
has no slots. `::repository` needs the format `profile-repo-deps`, and a build id `build-id`. Before
EAPI 7, a `package.mask` directory needs `portage-1` or `portage-2`.",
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
    let syntax = mask.context.facts.profile_syntax(mask.profile())?;
    mask.check_directory(syntax, findings);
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
            package_line(mask, line, syntax, findings);
        }
    }
    Ok(())
}

/// Whether the line is ordinary text, whose first word does not look like an atom.
fn is_prose(text: &str) -> bool {
    let mut words = text.split_whitespace();
    let first = words.next().unwrap_or_default().trim_start_matches('-');
    let has_more_words = words.next().is_some_and(|second| !second.starts_with('#'));
    !first.contains('/')
        && (has_more_words
            || Atom::parse_loosely(first).is_err()
                && !first.starts_with(['<', '>', '=', '~', '!', '*']))
}

pub(crate) fn check_margins(mask: &Mask, line: &Line, findings: &mut Findings) {
    let margins: Vec<Edit> = line.margins(mask.file.source).map(Edit::delete).collect();
    if !margins.is_empty() {
        mask.report(
            findings,
            line.span(),
            "there is white space around this package line",
        )
        .fix(Fix::safe_edits(&TIDY_LAYOUT, margins));
    }
}

fn package_line(mask: &Mask, line: &Line, syntax: ProfileSyntax, findings: &mut Findings) {
    check_margins(mask, line, findings);
    if is_prose(line.content) {
        let help = "if it is part of the comment, start it with `#`; else write it like \
            `>=category/package-1.2`";
        mask.report(
            findings,
            line.span(),
            format!("`{}` is no package", line.content),
        )
        .help(help);
    } else if line.content.contains('#') {
        mask.report(
            findings,
            line.span(),
            "a package line cannot hold a comment",
        )
        .help("move it into the entry's comment");
    } else if let Err(message) = syntax.check(line.content) {
        mask.report(findings, line.span(), message);
    } else if line.content.contains('[') {
        findings
            .warning(
                line.span(),
                "Portage ignores the USE dependency here, and masks the package with any flags",
            )
            .help("delete the brackets; to mask only the flag, use package.use.mask");
    }
}
