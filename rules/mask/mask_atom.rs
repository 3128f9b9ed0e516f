use crate::facts::Fact;
use crate::fix::{Edit, Findings, Fix};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::Atom;
use crate::syntax::mask::package_line::ProfileSyntax;
use crate::syntax::mask::{Line, LineKind};
use crate::view::mask::{Mask, TIDY_LAYOUT};

pub(crate) static RULE: Rule = Rule {
    name: "mask-atom",
    subject: "the package lines in `package.mask`",
    is_default: true,
    has_fixes: true,
    check: Check::Mask(check),
    reads: &[Fact::Profiles],
    explanation: "\
A package line must contain one atom, with an optional `-` in front. The rule reports invalid atoms,
several atoms on one line, and comments after an atom or inside a package list. It warns about a USE
dependency such as `[gui]`, which Portage ignores. The fix only removes white space around the line.

The profile's EAPI decides which atoms are valid. glepfix uses the first of these that applies:

- the `eapi` file in the same directory
- `profile_eapi_when_unspecified` in `layout.conf`, if `profile-formats` includes `profile-default-eapi`
- the EAPI of `profiles/`, if it is 9 or later
- EAPI 0, which does not allow slots

`::repository` needs the profile format `profile-repo-deps`, and a build id needs `build-id`. Before
EAPI 7, `package.mask` can be a directory only if `profile-formats` in `layout.conf` is unset, or
includes `portage-1` or `portage-2`.",
    why: "\
Package managers skip a line that they cannot read, so the package is not masked.",
    reference: r#"GLEP 84, "Packages List""#,
    example: Example::Reported {
        given: r"
# Ada Quill <ada@example.org> (2024-03-09)
# Fails to build.
dev-libs/libfoo-2.1
",
        message: "`dev-libs/libfoo-2.1` is not a valid atom: a version needs an operator; \
            put an operator such as `=` in front",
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
                "a comment is not allowed inside a package list",
            )
            .help("move this line into the comment above the list, or delete it");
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
        let help = "start the line with `#` if it is a comment, or write an atom such as \
                `>=category/package-1.2`";
        mask.report(
            findings,
            line.span(),
            format!("`{}` is not a valid atom", line.content),
        )
        .help(help);
    } else if line.content.contains('#') {
        mask.report(
            findings,
            line.span(),
            "a comment is not allowed on a package line",
        )
        .help("move the comment above the package list");
    } else if let Err(message) = syntax.check(line.content) {
        mask.report(findings, line.span(), message);
    } else if line.content.contains('[') {
        findings
            .warning(
                line.span(),
                "Portage ignores this USE dependency, and always masks the package",
            )
            .help("delete the `[...]` part, or use package.use.mask to mask only the flag");
    }
}
