use crate::data::formats::{is_bare_bug_address, is_locale};
use crate::data::structure::{Parent, Presence};

use crate::fix::{Edit, Findings, Fix, FixKind, Rank, Safety, discard, xml};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::xml::text::is_space;
use crate::syntax::xml::{Attribute, Node};
use crate::view::metadata::{Known, Metadata};

pub(crate) static RULE: Rule = Rule {
    name: "obsolete",
    subject: "markup that GLEP 68 made obsolete",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[],
    explanation: "\
Safe fixes update the obsolete markup:

- `<natural-name>` becomes a comment.
- `lang=\"C\"` is deleted, and `lang=\"pt_BR\"` becomes `lang=\"pt-BR\"`.
- In an upstream `<maintainer>`, `type=` is deleted and `<description>` becomes a comment.
- `mailto:` is added before a plain e-mail address in `<bugs-to>`.

A `<changelog>` outside `<upstream>` is an error. An unsafe fix deletes it.",
    why: "\
No tool reads this markup any more, and the schema rejects it.",
    reference: r#"GLEP 68, "Removed elements""#,
    example: Example::Fixed {
        before: r#"
<natural-name>Demo</natural-name>
<longdescription lang="pt_BR">Texto</longdescription>
"#,
        after: r#"
<!-- Demo -->
<longdescription lang="pt-BR">Texto</longdescription>
"#,
    },
};

static UPDATE: FixKind = FixKind::new("update obsolete markup", Rank::Content);

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    for &known in &metadata.known {
        if known.definition.presence == Presence::Legacy {
            check_legacy_element(metadata, known, findings);
        } else {
            check_attributes(known, findings);
            check_bug_address(known.node, findings);
        }
    }
    Ok(())
}

fn check_bug_address(element: Node, findings: &mut Findings) {
    if is_bare_bug_address(element)
        && let Some(text) = element.stray_text()
    {
        let start = text.span().trim(text.source(), is_space).start;
        let fix = Fix::safe_edits(&UPDATE, [Edit::insert(start, "mailto:")])
            .detail("add mailto: to <bugs-to>");
        findings
            .error(
                element.span(),
                "an e-mail address in `<bugs-to>` must start with `mailto:`",
            )
            .fix(fix);
    }
}

fn check_legacy_element(
    metadata: &Metadata,
    Known { node, definition }: Known,
    findings: &mut Findings,
) {
    let tag = node.start_tag();
    let removal = |safety| {
        Fix::new(safety, &UPDATE, metadata.style.remove(&[node]))
            .detail(format!("remove <{}>", node.name()))
    };
    match (definition.parent, definition.name) {
        (Parent::Package, "natural-name") => {
            findings
                .error(tag, "`<natural-name>` is obsolete (GLEP 68)")
                .help("turn it into a comment")
                .fix(turn_into_comment(
                    metadata,
                    node,
                    "turn <natural-name> into a comment",
                ));
        }
        (Parent::Package, "changelog") => {
            let safety = if node.is_empty() {
                Safety::Safe
            } else {
                Safety::Unsafe
            };
            findings
                .error(
                    tag,
                    "`<changelog>` outside `<upstream>` is obsolete (GLEP 68)",
                )
                .help("move it into `<upstream>` if it is upstream's changelog, or else remove it")
                .fix(
                    discard::foreign_part(node)
                        .is_none()
                        .then(|| removal(safety)),
                );
        }
        (Parent::UpstreamMaintainer, "description") => {
            findings
                .error(
                    tag,
                    "`<description>` is not allowed in an upstream `<maintainer>`",
                )
                .help("turn it into a comment")
                .fix(turn_into_comment(
                    metadata,
                    node,
                    "turn an upstream maintainer's <description> into a comment",
                ));
        }
        _ => {}
    }
}

/// `None` if the element contains something that a comment would lose.
fn turn_into_comment(metadata: &Metadata, element: Node, detail: &str) -> Option<Fix> {
    let edits = metadata.style.replace_with_comments(element, &[element])?;
    Some(Fix::safe_edits(&UPDATE, edits).detail(detail))
}

fn check_attributes(Known { node, definition }: Known, findings: &mut Findings) {
    for attribute in node.attributes() {
        let Some(allowed) = definition.attribute(attribute.name) else {
            continue;
        };
        if allowed.presence == Presence::Legacy {
            let problem = format!(
                "`{}=` is not allowed on an upstream `<maintainer>`",
                attribute.name
            );
            findings
                .error(attribute.span, problem)
                .fix(remove_attribute(node, attribute));
        } else if attribute.name == "lang" && is_locale(&attribute.value()) {
            check_locale(node, attribute, findings);
        }
    }
}

fn check_locale(element: Node, lang: &Attribute, findings: &mut Findings) {
    let tag = lang.value().replace('_', "-");
    if tag.contains('-') {
        let fix = Fix::safe_edits(&UPDATE, [xml::set_value(lang, &tag)])
            .detail(format!("spell the language as {tag}"));
        findings
            .error(
                lang.span,
                format!("the language tag should be written `{tag}`"),
            )
            .fix(fix);
    } else {
        findings
            .warning(lang.span, "`C` is not a valid language tag")
            .help("remove `lang=`, because English is the default")
            .fix(remove_attribute(element, lang));
    }
}

fn remove_attribute(element: Node, attribute: &Attribute) -> Fix {
    Fix::safe_edits(&UPDATE, [xml::remove_attribute(element, attribute)])
        .detail(format!("remove {}", attribute.span.of(element.source())))
}
