use crate::data::structure::{ContentModel, Parent, Presence};
use crate::fix::{Findings, Fix, FixKind, Rank, xml};
use crate::rules::{Check, Checked, Example, Rule};
use crate::view::metadata::{Known, Metadata};

pub(crate) static RULE: Rule = Rule {
    name: "empty-element",
    subject: "empty elements",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[],
    explanation: "\
Removes a known, optional element that has no text and no child elements. If the parent element
becomes empty, it is removed too. Comments inside a removed element are kept. Elements that are
always empty, such as `<stabilize-allarches/>`, are not removed.

An empty `<flag>`, `<slot>` or required element gets a warning. You must fill it in by hand.",
    why: "\
An empty element is usually left over from a template, and pkgcheck reports it.",
    reference: r#"GLEP 68, "Package metadata""#,
    example: Example::Fixed {
        before: r"
<stabilize-allarches/>
<upstream>
	<doc/>
</upstream>
",
        after: r"
<stabilize-allarches/>
",
    },
};

static REMOVE: FixKind = FixKind::new("remove empty elements", Rank::Content);

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    for known in metadata.current() {
        let Known { node, definition } = known;
        if definition.content == ContentModel::Marker || !node.is_empty() {
            continue;
        }
        let name = definition.name;
        let finding = findings.warning(node.span(), format!("`<{name}>` is empty"));
        if must_stay(known) {
            finding.help("add the missing content");
            continue;
        }
        // In text, the space inside may be all that keeps two words apart.
        let edits = if definition.parent == Parent::TextWithReferences {
            xml::unwrap(node).into()
        } else {
            metadata.style.remove(&[node])
        };
        finding.fix(Fix::safe_edits(&REMOVE, edits).detail(format!("remove an empty <{name}>")));
    }
    Ok(())
}

/// Whether the element is required, or says something through its attributes.
fn must_stay(Known { node, definition }: Known) -> bool {
    let names_something = definition
        .attributes
        .iter()
        .any(|attribute| attribute.presence == Presence::Required);
    let has_unknown_attribute = node
        .attributes()
        .iter()
        .any(|attribute| definition.attribute(attribute.name).is_none());
    definition.presence == Presence::Required || names_something || has_unknown_attribute
}
