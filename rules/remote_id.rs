use super::data::structure::Parent;
use super::data::trackers::{CLOSED, RENAMED, Shape, TRACKERS, Tracker};
use super::support::metadata::Metadata;
use super::{Check, Checked, Example, Rule};
use crate::fix::{Findings, Fix, xml};
use crate::repo::fold;
use crate::suggest;
use crate::syntax::xml::Node;

pub static RULE: Rule = Rule {
    name: "remote-id",
    subject: "`<remote-id>`: its tracker and its identifier",
    is_default: true,
    check: Check::Metadata(check),
    explanation: "\
The type is put in lower case, and `sourceforge-jp` becomes `osdn`. A URL of the
tracker becomes its identifier, and a stray `/` or `.git` goes.

An identifier of the wrong shape is an error. So is a tracker that has shut down
(freshmeat, freecode, rubyforge, gitorious); removing that is an unsafe fix. An
unknown type is a warning.",
    example: Example::Fixed {
        before: "<upstream>\n\t<remote-id type=\"GitHub\">https://github.com/example/demo.git</remote-id>\n</upstream>",
        after: "<upstream>\n\t<remote-id type=\"github\">example/demo</remote-id>\n</upstream>",
    },
};

const SUMMARY: &str = "fix remote-ids";

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    for element in metadata
        .all(Parent::Upstream, "remote-id")
        .filter(|element| !element.is_empty() && !element.uses_entity())
    {
        let Some(attribute) = element.attribute("type") else {
            findings.error(
                element.start_tag(),
                "`<remote-id>` has no `type=`; name its tracker, such as `type=\"github\"`",
            );
            continue;
        };
        let written = attribute.value();
        if let Some(tracker) = TRACKERS.iter().find(|tracker| tracker.name == written) {
            check_identifier(element, tracker, findings);
            continue;
        }
        let lower = fold(&written);
        let name = RENAMED
            .iter()
            .find(|(old, _)| *old == lower)
            .map_or(lower.as_ref(), |(_, new)| new);
        if CLOSED.contains(&name) {
            let fix = Fix::risky(
                "remove remote-ids of closed trackers",
                metadata.style.remove(&[element]),
            );
            findings
                .error(
                    element.span(),
                    format!("the tracker `{name}` has shut down; name the project's new home, or remove this"),
                )
                .fix(fix);
        } else if name != written && crate::syntax::atom::is_flag_name(name) {
            findings
                .error(
                    attribute.span,
                    format!("the tracker `{written}` is called `{name}`"),
                )
                .fix(Fix::safe(SUMMARY, [xml::set_value(attribute, name)]));
        } else {
            let advice = suggest::advice(
                name,
                TRACKERS.iter().map(|tracker| tracker.name),
                "use a type that Gentoo's metadata.xsd lists",
            );
            findings.warning(
                attribute.span,
                format!("the tracker `{written}` is unknown; {advice}"),
            );
        }
    }
    Ok(())
}

fn check_identifier(element: Node, tracker: &Tracker, findings: &mut Findings) {
    let written = element.value();
    let from_url = written
        .contains(['.', ':'])
        .then(|| after_site(&written, tracker))
        .flatten();
    let mut identifier = from_url.unwrap_or(&written).trim_matches('/');
    if tracker.shape.names_repository() {
        identifier = identifier.trim_end_matches(".git");
    }
    // A URL of one of the project's pages does not say for certain where the identifier ends.
    let is_page = from_url.is_some()
        && (identifier.contains(['?', '#'])
            || identifier.contains("/-/")
            || (tracker.shape == Shape::Unchecked && identifier.contains(".git/")));
    if is_page || !tracker.shape.fits(identifier) {
        findings.error(
            element.span(),
            format!(
                "`{written}` is no {} identifier; write it like `{}`",
                tracker.name,
                tracker.shape.pattern()
            ),
        );
    } else if identifier != written && element.elements().next().is_none() {
        let fix = Fix::safe(SUMMARY, xml::set_text(element, identifier))
            .with_detail(format!("shorten the remote-id {written} to {identifier}"));
        findings
            .error(
                element.span(),
                format!(
                    "the {} identifier is `{identifier}`, not `{written}`",
                    tracker.name
                ),
            )
            .fix(fix);
    }
}

/// The rest of a URL of this tracker.
fn after_site<'a>(text: &'a str, tracker: &Tracker) -> Option<&'a str> {
    let rest = ["https://", "http://", "git://"]
        .iter()
        .find_map(|scheme| text.strip_prefix(scheme))
        .unwrap_or(text);
    let rest = rest.strip_prefix("www.").unwrap_or(rest);
    tracker.urls.iter().find_map(|site| {
        let by_ssh = || {
            rest.strip_prefix("git@")?
                .strip_prefix(site.strip_suffix('/')?)?
                .strip_prefix(':')
        };
        rest.split_at_checked(site.len())
            .filter(|(start, _)| start.eq_ignore_ascii_case(site))
            .map(|(_, after)| after)
            .or_else(by_ssh)
    })
}
