use super::data::structure::{Parent, Presence};
use super::support::formats::{is_address, is_language};
use super::support::metadata::{Known, Metadata};
use super::{Check, Checked, Example, Rule};
use crate::fix::markup::Markup;
use crate::fix::{Edit, Findings, Fix, Safety, xml};
use crate::syntax::xml::text::is_space;
use crate::syntax::xml::{Kind, Node};

pub static RULE: Rule = Rule {
    name: "obsolete",
    subject: "what GLEP 68 removed from the format",
    is_default: true,
    check: Check::Metadata(check),
    explanation: "\
`<natural-name>` and `lang=\"C\"` go, and `pt_BR` becomes `pt-BR`. An upstream
maintainer loses `type=`, and its `<description>` becomes a comment. A bare
address in `<bugs-to>` gets `mailto:`.

A `<changelog>` outside `<upstream>` is an error; removing it is an unsafe fix.",
    example: Example::Fixed {
        before: "<natural-name>Demo</natural-name>\n<longdescription lang=\"pt_BR\">Texto</longdescription>",
        after: "<longdescription lang=\"pt-BR\">Texto</longdescription>",
    },
};

const SUMMARY: &str = "update obsolete markup";

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    for &known in &metadata.known {
        if known.definition.presence == Presence::Legacy {
            element(metadata, known, findings);
            continue;
        }
        attributes(known, findings);
        if is_bare_bug_address(known.node)
            && let Some(text) = known
                .node
                .children()
                .find(|child| matches!(child.kind(), Kind::Text | Kind::Cdata))
        {
            let fix = Fix::safe(
                SUMMARY,
                [Edit::insert(
                    text.span().trim(text.source(), is_space).start,
                    "mailto:",
                )],
            );
            findings
                .error(
                    known.node.span(),
                    "`<bugs-to>` holds a URL, so an address needs `mailto:`",
                )
                .fix(fix.with_detail("add mailto: to <bugs-to>".into()));
        }
    }
    Ok(())
}

pub fn is_bare_bug_address(element: Node) -> bool {
    element.name() == "bugs-to" && is_address(&element.value())
}

/// Whether a `lang=` is a locale's name from before GLEP 68.
pub fn is_locale(value: &str) -> bool {
    value.eq_ignore_ascii_case("C")
        || (value.contains('_') && is_language(&value.replace('_', "-")))
}

fn element(metadata: &Metadata, Known { node, definition }: Known, findings: &mut Findings) {
    let removal = |safety| {
        Fix::new(safety, SUMMARY, metadata.style.remove(&[node]))
            .with_detail(format!("remove <{}>", node.name()))
    };
    let (message, fix) = match (definition.parent, definition.name) {
        (Parent::Package, "natural-name") => (
            "GLEP 68 has no `<natural-name>`",
            Some(removal(Safety::Safe)),
        ),
        (Parent::Package, "changelog") => (
            "GLEP 68 has no `<changelog>` for the package; move it into `<upstream>` if it is upstream's, or remove it",
            Some(removal(if node.is_empty() {
                Safety::Safe
            } else {
                Safety::Unsafe
            })),
        ),
        (Parent::UpstreamMaintainer, "description") => {
            let text = Some(node.value())
                .filter(|text| !text.is_empty())
                .map(|text| Markup::comment(&text));
            let comments: Vec<_> = text
                .into_iter()
                .chain(xml::inner_comments(node).map(xml::copy))
                .collect();
            let fix = Fix::safe(SUMMARY, metadata.style.replace(node, &comments))
                .with_detail("turn an upstream maintainer's <description> into a comment".into());
            let is_only_text = node.elements().next().is_none()
                && !node.uses_entity()
                && node
                    .attributes()
                    .iter()
                    .all(|attribute| attribute.name == "lang");
            (
                "an upstream maintainer takes no `<description>`; make it a comment",
                is_only_text.then_some(fix),
            )
        }
        _ => return,
    };
    findings.error(node.start_tag(), message).fix(fix);
}

fn attributes(Known { node, definition }: Known, findings: &mut Findings) {
    for attribute in node.attributes() {
        let Some(allowed) = definition.attribute(attribute.name) else {
            continue;
        };
        let removal = || {
            Fix::safe(SUMMARY, [xml::remove_attribute(node, attribute)])
                .with_detail(format!("remove {}", attribute.span.of(node.source())))
        };
        if allowed.presence == Presence::Legacy {
            findings
                .error(
                    attribute.span,
                    format!("an upstream maintainer takes no `{}=`", attribute.name),
                )
                .fix(removal());
        } else if attribute.name == "lang" && is_locale(&attribute.value()) {
            let tag = attribute.value().replace('_', "-");
            if tag.contains('-') {
                let fix = Fix::safe(SUMMARY, [xml::set_value(attribute, &tag)])
                    .with_detail(format!("spell the language as {tag}"));
                findings
                    .error(attribute.span, format!("the language tag is spelt `{tag}`"))
                    .fix(fix);
            } else {
                findings
                    .warning(
                        attribute.span,
                        "`C` is no language; without `lang=`, text is English",
                    )
                    .fix(removal());
            }
        }
    }
}
