use super::support::maintainers::{Maintainer, NEEDED, WANTED};
use super::support::metadata::Metadata;
use super::{Check, Checked, Example, Rule};
use crate::fix::{Edit, Findings, Fix, xml};
use crate::repo::projects::MaintainerType;

pub static RULE: Rule = Rule {
    name: "maintainer-type",
    subject: "`type=` on a package's maintainers",
    is_default: true,
    check: Check::Metadata(check),
    explanation: "\
GLEP 67 requires `type=`, so that tools can tell a person from a project. A
maintainer without a valid one becomes a `project` if a `projects.xml` or the
built-in table has its address, and otherwise a `person`. A `person` that a
`projects.xml` lists becomes a `project`.

A `project` never becomes a `person`; one that is gone gets a warning. Without
an address any type would be a guess, so that is only reported. Upstream
maintainers take no type.",
    example: Example::Fixed {
        before: "<maintainer>\n\t<email>ann@example.org</email>\n</maintainer>",
        after: "<maintainer type=\"person\">\n\t<email>ann@example.org</email>\n</maintainer>",
    },
};

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    // maintainer-needed@ is neither kind, and has a rule of its own.
    for maintainer in metadata
        .maintainers
        .iter()
        .filter(|maintainer| !maintainer.is(NEEDED))
    {
        let (tag, stated) = (maintainer.node.start_tag(), maintainer.stated_type());
        let is_valid =
            stated.is_some_and(|kind| maintainer.node.attribute_value("type") == kind.as_str());
        let Some(email) = maintainer.email.as_deref() else {
            if !is_valid {
                findings.error(tag, "the maintainer has no valid `type=`, and no address to tell it from; add an `<email>`, and run again");
            }
            continue;
        };
        let projects = metadata.facts.projects()?;
        if !is_valid {
            let kind = stated
                .filter(|&kind| kind == MaintainerType::Project)
                .unwrap_or_else(|| projects.type_of(email));
            let fault = if maintainer.node.attribute("type").is_some() {
                "an invalid"
            } else {
                "no"
            };
            let fix = Fix::safe("add maintainer types", set_type(maintainer, kind))
                .with_detail(format!("mark {email} as a {}", kind.as_str()));
            findings
                .error(
                    tag,
                    format!(
                        "the maintainer {email} has {fault} `type=`; it is a {}",
                        kind.as_str()
                    ),
                )
                .fix(fix);
        } else if stated == Some(MaintainerType::Person)
            && (projects.listed(email).is_some() || maintainer.is(WANTED))
        {
            let edit = maintainer
                .node
                .attribute("type")
                .map(|attribute| xml::set_value(attribute, "project"));
            let fix = Fix::safe("correct maintainer types", edit)
                .with_detail(format!("mark {email} as a project"));
            findings
                .error(tag, format!("{email} is a project, not a person"))
                .fix(fix);
        } else if stated == Some(MaintainerType::Project)
            && projects.is_gone(email)
            && !maintainer.is(WANTED)
        {
            let cause = if projects.is_complete {
                "is in no projects.xml"
            } else {
                "has closed"
            };
            findings.warning(
                tag,
                format!("the project {email} {cause}; find a new maintainer, or run `glepfix maintainer drop {email}`"),
            );
        }
    }
    Ok(())
}

fn set_type(maintainer: &Maintainer, kind: MaintainerType) -> Vec<Edit> {
    let invalid = maintainer
        .node
        .attribute("type")
        .map(|attribute| xml::remove_attribute(maintainer.node, attribute));
    invalid
        .into_iter()
        .chain([xml::prepend_attribute(
            maintainer.node,
            "type",
            kind.as_str(),
        )])
        .collect()
}
