use super::shared::file::Metadata;
use crate::fix::{Edit, Findings, Fix, FixKind, Rank, Severity, xml};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::Span;
use crate::syntax::atom::Atom;
use crate::syntax::version::Version;
use crate::syntax::xml::{Attribute, Node};

pub(crate) static RULE: Rule = Rule {
    name: "restrict",
    subject: "`restrict=`, which limits an element to some versions",
    is_default: true,
    check: Check::Metadata(check),
    explanation: "\
An empty `restrict=`, or `*`, is removed, and the package's old name in it
follows `profiles/updates`.

It is an error if the value is not one EAPI 5 package specification, names
another package, depends on USE flags, or matches none of the package's ebuilds.
Ebuilds are not read, so a slot is not checked.",
    why: "\
A restriction that matches no version of the package switches its element off
without notice.",
    reference: r#"GLEP 68, "Common attributes""#,
    example: Example::Fixed {
        before: r#"
<stabilize-allarches restrict="*"/>
"#,
        after: r"
<stabilize-allarches/>
",
    },
};

static REMOVE: FixKind = FixKind::new("remove needless restrictions", Rank::Content);
static FOLLOW_MOVE: FixKind = FixKind::new("follow a package move in restrict", Rank::Content);

struct Restriction<'a> {
    element: Node<'a>,
    attribute: &'a Attribute<'a>,
}

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let mut restrictions = Vec::new();
    for known in &metadata.known {
        if let Some(attribute) = known.node.attribute("restrict")
            && known.definition.attribute("restrict").is_some()
        {
            restrictions.push(Restriction {
                element: known.node,
                attribute,
            });
        }
    }
    if restrictions.is_empty() {
        return Ok(());
    }
    let versions = metadata.ebuild_versions()?;
    for restriction in restrictions {
        check_one(metadata, &restriction, &versions, findings)?;
    }
    Ok(())
}

fn check_one(
    metadata: &Metadata,
    restriction: &Restriction,
    versions: &[String],
    findings: &mut Findings,
) -> Checked {
    let Restriction { element, attribute } = *restriction;
    let value = attribute.value();
    let span = attribute.span;
    if value.is_empty() || value == "*" {
        let severity = if value.is_empty() {
            Severity::Warning
        } else {
            Severity::Error
        };
        let fix = Fix::safe_edits(&REMOVE, [xml::remove_attribute(element, attribute)]);
        findings
            .add(
                severity,
                span,
                format!("`restrict=\"{value}\"` restricts nothing"),
            )
            .fix(fix);
        return Ok(());
    }
    let atom = match Atom::parse(&value) {
        Ok(atom) => atom,
        Err(error) => {
            findings.error(span, error.message(&value));
            return Ok(());
        }
    };
    if let Some(own) = metadata.package_name()
        && own != atom.name
    {
        if metadata.context.facts.moves()?.leads_to(atom.name, own) {
            findings
                .error(span, format!("`{}` was moved to `{own}`", atom.name))
                .fix(Fix::safe_edits(
                    &FOLLOW_MOVE,
                    [rename(attribute, &atom, own)],
                ));
        } else {
            findings
                .error(span, format!("`{value}` is about another package"))
                .help(format!("it must name `{own}`"));
        }
    } else if atom.has_use {
        findings
            .error(
                span,
                format!("`{value}` depends on USE flags, which select no version"),
            )
            .help("drop them");
    } else if !versions.is_empty()
        && !versions
            .iter()
            .filter_map(|text| Version::parse(text))
            .any(|version| atom.admits(version))
    {
        findings
            .error(span, format!("`{value}` matches no ebuild"))
            .help(format!("correct it, or remove the `<{}>`", element.name()));
    }
    Ok(())
}

/// Replaces only the name, unless that is written with character references.
fn rename(attribute: &Attribute, atom: &Atom, new_name: &str) -> Edit {
    if let Some(at) = attribute.raw.find(atom.name) {
        let start = attribute.value_span().start + at;
        return Edit::replace(Span::new(start, start + atom.name.len()), new_name);
    }
    let mut value = attribute.value().into_owned();
    value.replace_range(atom.name_span.start..atom.name_span.end, new_name);
    xml::set_value(attribute, &value)
}
