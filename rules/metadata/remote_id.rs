use crate::data::structure::Parent;
use crate::data::tracker_urls;
use crate::data::trackers::{CLOSED, TRACKERS, Tracker, current_name};
use crate::fix::{Findings, Fix, FixKind, Rank, discard, xml};
use crate::messages::suggest;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::address::normalize_name;
use crate::syntax::atom::is_flag_name;
use crate::syntax::xml::{Attribute, Node};
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "remote-id",
    subject: "the type and identifier of each `<remote-id>`",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[],
    explanation: "\
Changes the type to lower case, and `sourceforge-jp` to `osdn`. Replaces a URL with the identifier
in it, if it is clear where the identifier ends. Deletes an extra `/` and a final `.git`.

An identifier in the wrong format is an error. An unknown type is a warning. A site that has shut
down (freshmeat, freecode, rubyforge, gitorious) is an error, and an unsafe fix deletes its
`<remote-id>`.",
    why: "\
Tools build URLs from the identifier to look for new releases. With a wrong
identifier, they find nothing.",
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
                .help("add the site as the type, such as `type=\"github\"`");
            continue;
        };
        let name = attribute.value();
        match Tracker::named(&name) {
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
        let fix = Fix::unsafe_edits(&REMOVE, metadata.style.remove(&[element]))
            .detail(format!("remove the {name} remote-id"));
        findings
            .error(element.span(), format!("the site `{name}` has shut down"))
            .subject(name)
            .help_to_run(
                "add a remote-id for the project's new site, and run",
                metadata.command(&["upstream", "drop", name]),
            )
            .fix(discard::foreign_part(element).is_none().then_some(fix));
    } else if name != written && is_flag_name(name) {
        findings
            .error(
                attribute.span,
                format!("the remote-id type `{written}` should be `{name}`"),
            )
            .subject(&written)
            .fix(Fix::safe_edits(&CORRECT, [xml::set_value(attribute, name)]));
    } else {
        let names = TRACKERS.iter().map(|tracker| tracker.name);
        let help = suggest::advice(name, names, "use a type that Gentoo's metadata.xsd lists");
        findings
            .warning(
                attribute.span,
                format!("the remote-id type `{written}` is unknown"),
            )
            .subject(&written)
            .help(help);
    }
}

fn check_identifier(element: Node, tracker: &Tracker, findings: &mut Findings) {
    let written = element.value();
    // Fast path: nearly every identifier is clearly not a URL, and has the right shape.
    if memchr::memchr2(b'.', b':', written.as_bytes()).is_none() && tracker.shape.fits(&written) {
        return;
    }
    let name = tracker.name;
    let Some(identifier) = tracker_urls::identifier(&written, tracker) else {
        findings
            .error(
                element.span(),
                format!("`{written}` is not a valid {name} identifier"),
            )
            .subject(&written)
            .help(format!("use the format `{}`", tracker.shape.pattern()));
        return;
    };
    if identifier != written && !element.has_elements() {
        let fix = Fix::safe_edits(&CORRECT, xml::set_text(element, &identifier))
            .detail(format!("shorten the remote-id {written} to {identifier}"));
        findings
            .error(
                element.span(),
                format!("the {name} identifier should be `{identifier}`, not `{written}`"),
            )
            .subject(&written)
            .fix(fix);
    }
}
