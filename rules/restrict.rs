use std::cell::LazyCell;

use super::support::metadata::Metadata;
use super::{Check, Checked, Example, Rule};
use crate::fix::{Findings, Fix, Severity, xml};
use crate::syntax::atom::Atom;
use crate::syntax::version::Version;

pub static RULE: Rule = Rule {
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
    example: Example::Fixed {
        before: "<stabilize-allarches restrict=\"*\"/>",
        after: "<stabilize-allarches/>",
    },
};

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let versions = LazyCell::new(|| metadata.ebuild_versions());
    for known in &metadata.known {
        let Some(attribute) = known
            .node
            .attribute("restrict")
            .filter(|_| known.definition.attribute("restrict").is_some())
        else {
            continue;
        };
        let (value, span) = (attribute.value(), attribute.span);
        if value.is_empty() || value == "*" {
            let severity = if value.is_empty() {
                Severity::Warning
            } else {
                Severity::Error
            };
            let fix = Fix::safe(
                "remove needless restrictions",
                [xml::remove_attribute(known.node, attribute)],
            );
            findings
                .add(
                    severity,
                    span,
                    format!("`restrict=\"{value}\"` restricts nothing"),
                )
                .fix(fix);
            continue;
        }
        let atom = match Atom::parse(&value) {
            Ok(atom) => atom,
            Err(cause) => {
                findings.error(
                    span,
                    format!("`{value}` is no package specification: {cause}"),
                );
                continue;
            }
        };
        if let Some(own) = metadata.package_name().filter(|&own| own != atom.name) {
            let moves = metadata.facts.moves()?;
            if moves.later_names(atom.name).any(|name| name == own)
                || moves.last_name(atom.name, |name| name == own) == Some(own)
            {
                let edit = match attribute
                    .raw
                    .find(atom.name)
                    .map(|at| attribute.value_span().start + at)
                {
                    Some(start) => {
                        crate::fix::Edit::replace((start..start + atom.name.len()).into(), own)
                    }
                    None => xml::set_value(
                        attribute,
                        &[
                            &value[..atom.name_span.start],
                            own,
                            &value[atom.name_span.end..],
                        ]
                        .concat(),
                    ),
                };
                findings
                    .error(span, format!("`{}` was moved to `{own}`", atom.name))
                    .fix(Fix::safe("follow a package move in restrict", [edit]));
            } else {
                findings.error(
                    span,
                    format!("`{value}` is about another package; it must name `{own}`"),
                );
            }
        } else if atom.has_use {
            findings.error(
                span,
                format!("`{value}` depends on USE flags, which select no version; drop them"),
            );
        } else if !versions.is_empty()
            && !versions
                .iter()
                .filter_map(|text| Version::parse(text))
                .any(|version| atom.admits(version))
        {
            findings.error(
                span,
                format!(
                    "`{value}` matches no ebuild; correct it, or remove the `<{}>`",
                    known.node.name()
                ),
            );
        }
    }
    Ok(())
}
