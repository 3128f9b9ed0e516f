use super::shared::file::Metadata;
use crate::fix::{Findings, Fix, FixKind, Rank, xml};
use crate::rules::data::structure::Parent;
use crate::rules::data::trackers::{CLOSED, Shape, TRACKERS, Tracker, current_name};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::address::normalize_name;
use crate::syntax::atom::is_flag_name;
use crate::syntax::xml::{Attribute, Node};
use crate::text::suggest;

pub(crate) static RULE: Rule = Rule {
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
    why: "\
Tools build URLs from the identifier to look for new releases, so a wrong one
finds nothing.",
    reference: r#"GLEP 68, "Upstream descriptions""#,
    example: Example::Fixed {
        before: r#"
<upstream>
	<remote-id type="GitHub">https://github.com/example/demo.git</remote-id>
</upstream>
"#,
        after: r#"
<upstream>
	<remote-id type="github">example/demo</remote-id>
</upstream>
"#,
    },
};

static CORRECT: FixKind = FixKind::new("fix remote-ids", Rank::Content).without_file_name();
static REMOVE: FixKind =
    FixKind::new("remove remote-ids of closed trackers", Rank::Content).without_file_name();

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    for element in metadata.all(Parent::Upstream, "remote-id") {
        if element.is_empty() || element.uses_entity() {
            continue;
        }
        let Some(attribute) = element.attribute("type") else {
            findings
                .error(element.start_tag(), "`<remote-id>` has no `type=`")
                .help("name its tracker, such as `type=\"github\"`");
            continue;
        };
        let name = attribute.value();
        match TRACKERS.iter().find(|tracker| tracker.name == name) {
            Some(tracker) => check_identifier(element, tracker, findings),
            None => check_unknown_type(metadata, element, attribute, findings),
        }
    }
    Ok(())
}

fn check_unknown_type(
    metadata: &Metadata,
    element: Node,
    attribute: &Attribute,
    findings: &mut Findings,
) {
    let written = attribute.value();
    let lower_case = normalize_name(&written);
    let name = current_name(&lower_case);
    if CLOSED.contains(&name) {
        findings
            .error(
                element.span(),
                format!("the tracker `{name}` has shut down"),
            )
            .help("name the project's new home, or remove this")
            .fix(Fix::unsafe_edits(
                &REMOVE,
                metadata.style.remove(&[element]),
            ));
    } else if name != written && is_flag_name(name) {
        findings
            .error(
                attribute.span,
                format!("the tracker `{written}` is called `{name}`"),
            )
            .fix(Fix::safe_edits(&CORRECT, [xml::set_value(attribute, name)]));
    } else {
        let names = TRACKERS.iter().map(|tracker| tracker.name);
        let help = suggest::advice(name, names, "use a type that Gentoo's metadata.xsd lists");
        findings
            .warning(
                attribute.span,
                format!("the tracker `{written}` is unknown"),
            )
            .help(help);
    }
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
        findings
            .error(
                element.span(),
                format!("`{written}` is no {} identifier", tracker.name),
            )
            .help(format!("write it like `{}`", tracker.shape.pattern()));
    } else if identifier != written && element.elements().next().is_none() {
        let fix = Fix::safe_edits(&CORRECT, xml::set_text(element, identifier))
            .detail(format!("shorten the remote-id {written} to {identifier}"));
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
