use crate::facts::projects::Projects;
use crate::facts::{DeclaredFacts, Fact};
use crate::fix::{Findings, Fix, FixKind, Rank, xml};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::maintainer::{MAINTAINER_NEEDED, MAINTAINER_WANTED, Maintainer, MaintainerType};
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "maintainer-type",
    subject: "`type=` on a package's maintainers",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[Fact::Projects, Fact::Herds],
    explanation: "\
A maintainer without a valid type becomes a `project` if a `projects.xml` or the built-in table has
its address, or if that is a herd's and none of its members'. Otherwise it becomes a `person`. One
without an address, and an upstream maintainer, get no type.

A `person` that a `projects.xml` lists becomes a `project`. A `project` never becomes a `person`;
one that has closed gets a warning.",
    why: "\
Only the type tells a tool whether to look an address up in `projects.xml`.",
    reference: r#"GLEP 67, "Package maintenance""#,
    example: Example::Fixed {
        before: r"
<maintainer>
	<email>ann@example.org</email>
</maintainer>
",
        after: r#"
<maintainer type="person">
	<email>ann@example.org</email>
</maintainer>
"#,
    },
};

static ADD: FixKind = FixKind::new("add maintainer types", Rank::MaintainerTypes)
    .short("add types")
    .without_file_name();
static CORRECT: FixKind =
    FixKind::new("correct maintainer types", Rank::MaintainerTypes).without_file_name();

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    for maintainer in &metadata.maintainers {
        // `maintainer-needed@gentoo.org` is of neither type, and has a rule of its own.
        if maintainer.has_address(MAINTAINER_NEEDED) {
            continue;
        }
        let valid_type = match maintainer.node.attribute_value("type").as_ref() {
            "person" => Some(MaintainerType::Person),
            "project" => Some(MaintainerType::Project),
            _ => None,
        };
        let Some(email) = maintainer.email.as_deref() else {
            // A missing or empty address is for other rules to report.
            if valid_type.is_none() && maintainer.node.uses_entity() {
                let problem =
                    "the maintainer has no valid `type=`, and an entity hides its address";
                findings
                    .error(maintainer.node.start_tag(), problem)
                    .help("write the address itself, and run again");
            }
            continue;
        };
        let projects = metadata.context.facts.projects()?;
        match valid_type {
            None => {
                let is_project = projects.is_project(maintainer)
                    || metadata.context.facts.herds()?.is_team_address(email);
                let kind = if is_project {
                    MaintainerType::Project
                } else {
                    MaintainerType::Person
                };
                add_type(maintainer, email, kind, findings);
            }
            Some(MaintainerType::Person) => check_person(maintainer, email, projects, findings),
            Some(MaintainerType::Project) => {
                check_project(maintainer, email, metadata.context.facts, findings)?;
            }
        }
    }
    Ok(())
}

fn add_type(maintainer: &Maintainer, email: &str, kind: MaintainerType, findings: &mut Findings) {
    let node = maintainer.node;
    let kind = kind.as_str();
    let mut edits = Vec::new();
    let mut fault = "no";
    if let Some(invalid) = node.attribute("type") {
        edits.push(xml::remove_attribute(node, invalid));
        fault = "an invalid";
    }
    edits.push(xml::prepend_attribute(node, "type", kind));
    findings
        .error(
            node.start_tag(),
            format!("the maintainer {email} has {fault} `type=`"),
        )
        .subject(email)
        .help(format!("it is a {kind}"))
        .fix(Fix::safe_edits(&ADD, edits).detail(format!("mark {email} as a {kind}")));
}

fn check_person(
    maintainer: &Maintainer,
    email: &str,
    projects: &Projects,
    findings: &mut Findings,
) {
    if projects.listed(email).is_none() && !maintainer.has_address(MAINTAINER_WANTED) {
        return;
    }
    let node = maintainer.node;
    let edit = node
        .attribute("type")
        .map(|attribute| xml::set_value(attribute, "project"));
    findings
        .error(
            node.start_tag(),
            format!("{email} is a project, not a person"),
        )
        .subject(email)
        .fix(Fix::safe_edits(&CORRECT, edit).detail(format!("mark {email} as a project")));
}

fn check_project(
    maintainer: &Maintainer,
    email: &str,
    facts: DeclaredFacts,
    findings: &mut Findings,
) -> Checked {
    let projects = facts.projects()?;
    if !projects.is_gone(email) || maintainer.has_address(MAINTAINER_WANTED) {
        return Ok(());
    }
    if projects.is_complete && !maintainer.is_outside_gentoo() {
        facts.note_masters();
    }
    let cause = if projects.is_complete {
        "is in no projects.xml"
    } else {
        "has closed"
    };
    // Such a project is most often the overlay's own team.
    let help = if maintainer.is_outside_gentoo() {
        "list it in metadata/projects.xml, or type it `person`".into()
    } else {
        format!("find a new maintainer, or run `glepfix maintainer drop {email}`")
    };
    let help = match projects.similar(email) {
        Some(similar) => format!("did you mean {similar}? If not, {help}"),
        None => help,
    };
    findings
        .warning(
            maintainer.node.start_tag(),
            format!("the project {email} {cause}"),
        )
        .subject(email)
        .help(help);
    Ok(())
}
