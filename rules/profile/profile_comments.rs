use crate::facts::Fact;
use crate::files::kind::FileKind;
use crate::fix::Findings;
use crate::rules::mask::{mask_atom, mask_author, mask_bugs, mask_layout};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::Span;
use crate::syntax::mask::author::AuthorLine;
use crate::syntax::mask::date::DateReading;
use crate::syntax::mask::prose::Prose;
use crate::view::mask::Mask;

pub(crate) static RULE: Rule = Rule {
    name: "profile-comments",
    subject: "comments and layout in other profile files",
    is_default: false,
    has_fixes: true,
    check: Check::Sister(check),
    reads: &[Fact::Profiles],
    explanation: "\
Checks profile files other than `package.mask`, such as `package.use.mask` and `use.force`. Fixes white
space, author lines and lists of bugs as the `mask` rules do. These files do not need author lines,
wrapping or a header. The rule also reports files and lines that Portage skips.",
    why: "\
These files have the same kind of comments as `package.mask`, and the same people read them.",
    reference: r#"PMS, "Profiles""#,
    example: Example::InFile {
        path: "profiles/base/package.use.mask",
        example: &Example::Fixed {
            before: r"
# Ada Quill <ada@example.org> (9 Mar 2024)
# Fails to build, bug 900100.
app-misc/demo gui
",
            after: r"
# Ada Quill <ada@example.org> (2024-03-09)
# Fails to build, bug #900100.
app-misc/demo gui
",
        },
    },
};

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    mask_layout::check_white_space(mask, findings);
    mask_layout::check_blank_lines(mask, findings);
    for line in mask.file.package_lines() {
        mask_atom::check_margins(mask, line, findings);
    }
    for line in mask.comments().flatten() {
        // An ambiguous or impossible date is not reported: it breaks only GLEP 84, which does not cover these files.
        if let Some(author) = line.author()
            && matches!(author.date, DateReading::Day(_))
        {
            mask_author::normalise(mask, line, author, findings);
        }
    }
    for comment in mask.comments() {
        mask.report_hidden(comment, "an author line", count_author_lines, findings);
    }
    mask_bugs::check(mask, findings)?;

    check_what_portage_skips(mask, findings)
}

fn check_what_portage_skips(mask: &Mask, findings: &mut Findings) -> Checked {
    let FileKind::Sister(sister) = mask.kind else {
        return Ok(());
    };
    let syntax = mask.context.facts.profile_syntax(mask.profile())?;
    mask.check_directory(syntax, findings);
    let needed = sister.first_eapi();
    if let Some(eapi) = syntax.eapi
        && eapi < needed
        && !mask.file.entries.is_empty()
    {
        findings
            .warning(
                Span::at(0),
                format!(
                    "EAPI {eapi} does not support `{}`, so Portage skips this file",
                    sister.name
                ),
            )
            .help(format!(
                "write `{needed}` in the `eapi` file of this profile"
            ));
    }
    for line in mask.file.package_lines() {
        if let Err(message) = syntax.check_line(line, sister.lines) {
            findings.warning(line.span(), message);
        }
    }
    Ok(())
}

fn count_author_lines(prose: &Prose) -> usize {
    prose.text.lines().filter_map(AuthorLine::parse).count()
}
