use crate::fix::Findings;
use crate::repo::profile_files::LineForm;
use crate::rules::mask::shared::Mask;
use crate::rules::mask::{mask_atom, mask_author, mask_bugs, mask_layout};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::is_flag_name;
use crate::syntax::mask::Line;
use crate::syntax::mask::author::AuthorLine;
use crate::syntax::mask::date::Reading;
use crate::syntax::mask::package_line::ProfileSyntax;
use crate::syntax::mask::prose::Prose;
use crate::text::Message;

pub(crate) static RULE: Rule = Rule {
    name: "profile-comments",
    subject: "white space, dates and bugs in the sister files of `package.mask`",
    is_default: false,
    check: Check::Sister(check),
    reads: &[],
    explanation: "\
In `package.use.mask`, `use.force` and their like, mends line ends, white space at the ends of lines,
surplus blank lines, the form of author lines, and lists of bugs, as the `mask` rules would. GLEP 84
does not cover these files, so they need no author, no wrapping and no header. A file or a line that
cannot be read is reported, and stays as it is.",
    why: "\
These files have the same comments as `package.mask`, for the same readers.",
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

/// This syntax accepts all that any profile allows, because the rule asks only whether a line can
/// be read.
const ANY_PROFILE: ProfileSyntax = ProfileSyntax {
    eapi: None,
    allows_repository: true,
    allows_build_id: true,
};

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    let package_lines = || {
        mask.file
            .entries
            .iter()
            .flat_map(|entry| mask.file.packages(entry))
    };
    mask_layout::check_white_space(mask, findings);
    mask_layout::check_blank_lines(mask, findings);
    for (_, line) in package_lines() {
        mask_atom::check_margins(mask, line, findings);
    }
    for line in mask.comments().flatten() {
        // A date that cannot be mended breaks only GLEP 84.
        if let Some(author) = line.author()
            && matches!(author.date, Reading::Day(_))
        {
            mask_author::normalise(mask, line, author, findings);
        }
    }
    for comment in mask.comments() {
        mask.report_hidden(comment, "an author line", count_author_lines, findings);
    }
    mask_bugs::check(mask, findings)?;

    for (_, line) in package_lines() {
        if let Err(message) = read(line, mask.kind.line_form()) {
            findings.warning(line.span(), message);
        }
    }
    Ok(())
}

fn count_author_lines(prose: &Prose) -> usize {
    prose.text.lines().filter_map(AuthorLine::parse).count()
}

fn read(line: &Line, form: Option<LineForm>) -> Result<(), Message> {
    let subject = line.subject();
    let has_more_words = line
        .content
        .split_whitespace()
        .nth(1)
        .is_some_and(|word| !word.starts_with('#'));
    // Portage has wildcards, as in `*/*` and `-*`.
    let is_wildcard = subject.starts_with('*')
        || subject.trim_end_matches('*').contains('*')
        || subject.ends_with("/*");
    if form == Some(LineForm::Flag) {
        if has_more_words || !(is_wildcard || is_flag_name(subject)) {
            return Err(
                Message::new(format!("`{}` is not one USE flag", line.content))
                    .help("give each flag a line of its own, and start a comment with `#`"),
            );
        }
        return Ok(());
    }
    if has_more_words && form == Some(LineForm::Specification) {
        return Err(
            Message::new(format!("`{}` is not one package", line.content))
                .help("give each package a line of its own, and start a comment with `#`"),
        );
    }
    if is_wildcard {
        Ok(())
    } else {
        ANY_PROFILE.check(subject)
    }
}
