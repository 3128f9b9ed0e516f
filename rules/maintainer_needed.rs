use super::support::maintainers::{
    NEEDED, WANTED, add_needed_comment, may_name_others, needed_comments,
};
use super::support::metadata::Metadata;
use super::{Check, Checked, Example, Rule};
use crate::fix::{Findings, Fix, Safety, xml};

pub static RULE: Rule = Rule {
    name: "maintainer-needed",
    subject: "packages without a maintainer",
    is_default: true,
    check: Check::Metadata(check),
    explanation: "\
By GLEP 67 an unmaintained package lists nobody, so `maintainer-needed@gentoo.org`
is removed. A package with no maintainer and no herd gets the comment
`<!-- maintainer-needed -->`, or has a near miss corrected; a package with a
maintainer loses it.

GLEP 67 does not mention `maintainer-wanted@gentoo.org`, so removing that is an
unsafe fix.",
    example: Example::Fixed {
        before: "<maintainer>\n\t<email>maintainer-needed@gentoo.org</email>\n</maintainer>",
        after: "<!-- maintainer-needed -->",
    },
};

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    if !metadata.is_package() {
        return Ok(());
    }
    for maintainer in &metadata.maintainers {
        let (safety, summary, message) = if maintainer.is(NEEDED) {
            (
                Safety::Safe,
                "remove maintainer-needed@gentoo.org",
                "maintainer-needed@gentoo.org is no maintainer; an unmaintained package lists nobody",
            )
        } else if maintainer.is(WANTED) {
            (
                Safety::Unsafe,
                "remove maintainer-wanted@gentoo.org",
                "maintainer-wanted@gentoo.org is no maintainer; replace it with one, or remove it",
            )
        } else {
            continue;
        };
        let node = maintainer.node;
        if node.stray_text().is_none()
            && node.named("email").count() == 1
            && node
                .elements()
                .all(|child| matches!(child.name(), "email" | "name" | "description"))
        {
            findings.warning(node.start_tag(), message).fix(Fix::new(
                safety,
                summary,
                metadata.style.remove(&[node]),
            ));
        } else {
            findings.warning(
                node.start_tag(),
                format!("{message}; first move out what else this element holds"),
            );
        }
    }
    let comments: Vec<_> = needed_comments(metadata).collect();
    let is_maintained = || {
        metadata
            .maintainers
            .iter()
            .any(|maintainer| maintainer.email.is_some() && !maintainer.is(NEEDED))
    };
    match comments.first() {
        Some(stale) if is_maintained() => {
            let fix = Fix::safe(
                "remove a stale maintainer-needed comment",
                xml::cut(&comments),
            );
            findings
                .warning(
                    stale.span(),
                    "the package has a maintainer, so this comment is stale",
                )
                .fix(fix);
        }
        None if metadata.maintainers.is_empty() && !may_name_others(metadata) => {
            let fix = Fix::safe("mark as maintainer-needed", add_needed_comment(metadata));
            findings
                .warning(
                    metadata.root.start_tag(),
                    "the package has no maintainer, and no `<!-- maintainer-needed -->` comment",
                )
                .fix(fix);
        }
        _ => {}
    }
    Ok(())
}
