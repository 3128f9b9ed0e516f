use super::data::structure::{Content, Parent, Presence};
use super::support::metadata::{Known, Metadata};
use super::{Check, Checked, Example, Rule};
use crate::fix::{Findings, Fix, xml};

pub static RULE: Rule = Rule {
    name: "empty-element",
    subject: "elements that say nothing",
    is_default: true,
    check: Check::Metadata(check),
    explanation: "\
Removes a known, optional element that has no text and no child elements, and
then a container that this empties. Comments inside take its place. Markers such
as `<stabilize-allarches/>` stay.

An empty `<flag>`, `<slot>` or required element needs a person to fill it, and
gets a warning.",
    example: Example::Fixed {
        before: "<stabilize-allarches/>\n<upstream>\n\t<doc/>\n</upstream>",
        after: "<stabilize-allarches/>",
    },
};

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    for Known { node, definition } in metadata
        .current()
        .filter(|known| known.definition.content != Content::Marker && known.node.is_empty())
    {
        let name = definition.name;
        let names_something = definition
            .attributes
            .iter()
            .any(|attribute| attribute.presence == Presence::Required);
        let has_unknown_attribute = node
            .attributes()
            .iter()
            .any(|attribute| definition.attribute(attribute.name).is_none());
        if definition.presence == Presence::Required || names_something || has_unknown_attribute {
            findings.warning(node.span(), format!("`<{name}>` is empty; fill it in"));
        } else {
            // In text, the space inside may be all that keeps two words apart.
            let edits = if definition.parent == Parent::TextWithReferences {
                xml::unwrap(node).into()
            } else {
                metadata.style.remove(&[node])
            };
            findings
                .warning(node.span(), format!("`<{name}>` is empty"))
                .fix(
                    Fix::safe("remove empty elements", edits)
                        .with_detail(format!("remove an empty <{name}>")),
                );
        }
    }
    Ok(())
}
