use crate::fix::maintainers::{add_needed_comment, needed_comments, remove_needed_comments};
use crate::fix::{Findings, Fix, FixKind, Rank, Safety, discard};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::maintainer::{MAINTAINER_NEEDED, MAINTAINER_WANTED, Maintainer};
use crate::syntax::orphan::may_name_others;
use crate::syntax::xml::Node;
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "maintainer-needed",
    subject: "packages without a maintainer",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[],
    explanation: "\
Under GLEP 67, an unmaintained package lists no maintainer. So `maintainer-needed@gentoo.org` is
deleted, with its `<name>`. Its `<description>` becomes a comment, unless it only says that the
package has no maintainer. An unsafe fix deletes `maintainer-wanted@gentoo.org`, which the GLEP does
not mention.

A package with no maintainer and no herd gets the comment `<!-- maintainer-needed -->`. A misspelt
comment is corrected. If the package has a maintainer, the comment is removed.",
    why: "\
The comment shows that the maintainer was not just forgotten. People search for
the comment to find packages to adopt.",
    reference: r#"GLEP 67, "Case of maintainer-needed packages""#,
    example: Example::Fixed {
        before: r"
<maintainer>
	<email>maintainer-needed@gentoo.org</email>
</maintainer>
",
        after: r"
<!-- maintainer-needed -->
",
    },
};

static MARK: FixKind = FixKind::new("mark as maintainer-needed", Rank::Orphaned)
    .short("maintainer-needed")
    .without_file_name();
static REMOVE_NEEDED: FixKind =
    FixKind::new("remove maintainer-needed@gentoo.org", Rank::Content).without_file_name();
static REMOVE_WANTED: FixKind =
    FixKind::new("remove maintainer-wanted@gentoo.org", Rank::Content).without_file_name();
static REMOVE_COMMENT: FixKind =
    FixKind::new("remove a stale maintainer-needed comment", Rank::Content).without_file_name();

/// The description that Gentoo's old template gave `maintainer-needed@gentoo.org`.
const STOCK_SENTENCE: &str = "This package lacks a primary herd or maintainer";

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    if metadata.is_package() {
        for maintainer in &metadata.maintainers {
            check_placeholder(metadata, maintainer, findings);
        }
        check_comment(metadata, findings);
    }
    Ok(())
}

fn check_placeholder(metadata: &Metadata, maintainer: &Maintainer, findings: &mut Findings) {
    let node = maintainer.node;
    let address;
    let help;
    let safety;
    let kind;
    if maintainer.has_address(MAINTAINER_NEEDED) {
        address = MAINTAINER_NEEDED;
        help = "remove it, because GLEP 67 does not use this placeholder";
        safety = Safety::Safe;
        kind = &REMOVE_NEEDED;
    } else if maintainer.has_address(MAINTAINER_WANTED) {
        address = MAINTAINER_WANTED;
        help = "replace it with a maintainer, or with `<!-- maintainer-needed -->`";
        safety = Safety::Unsafe;
        kind = &REMOVE_WANTED;
    } else {
        return;
    }
    let finding = findings
        .warning(node.start_tag(), format!("{address} is not a maintainer"))
        .subject(address);
    let prose: Vec<Node> = node
        .named("description")
        .filter(|description| !is_stock_sentence(&description.value()))
        .collect();
    if node.stray_text().is_none()
        && discard::foreign_part(node).is_none()
        && let Some(edits) = metadata.style.replace_with_comments(node, &prose)
    {
        finding.help(help).fix(Fix::new(safety, kind, edits));
    } else {
        finding.help(format!(
            "{help}; first move any other content out of this `<maintainer>`"
        ));
    }
}

fn is_stock_sentence(text: &str) -> bool {
    text.trim_end_matches('.')
        .eq_ignore_ascii_case(STOCK_SENTENCE)
}

fn check_comment(metadata: &Metadata, findings: &mut Findings) {
    let root = metadata.root;
    let comments = needed_comments(root);
    if let Some(first) = comments.first() {
        let is_maintained = metadata.maintainers.iter().any(|maintainer| {
            maintainer.email.is_some() && !maintainer.has_address(MAINTAINER_NEEDED)
        });
        if is_maintained {
            findings
                .warning(
                    first.span(),
                    "the package has a maintainer, so this comment is out of date",
                )
                .fix(Fix::safe_edits(
                    &REMOVE_COMMENT,
                    remove_needed_comments(&comments),
                ));
        }
    } else if metadata.maintainers.is_empty() && !may_name_others(root) {
        let problem = "the package has no maintainer, and no `<!-- maintainer-needed -->` comment";
        findings
            .warning(root.start_tag(), problem)
            .fix(Fix::safe_edits(
                &MARK,
                add_needed_comment(root, metadata.style),
            ));
    }
}
