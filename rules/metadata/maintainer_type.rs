use crate::data::structure::Format;
use crate::facts::Fact;
use crate::facts::teams::projects::Projects;
use crate::facts::teams::tables;
use crate::fix::{Findings, Fix, FixKind, Rank, Safety, xml};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::address::is_address;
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
Adds `type=` to a maintainer that has no valid type. The type is `project` if a `projects.xml` or the
built-in table lists the address. A herd's address is a `project` too, unless a member of the herd
has the same address. Any other address is a `person`.

If a master other than ::gentoo is missing, adding `person` is an unsafe fix, because that master may
list the address as a project. No type is added unless `<email>` is a single address. Upstream
maintainers have no type.

The type `person` is changed to `project` if the address belongs to a project in `projects.xml`. A
`project` never becomes a `person`. A closed project gets a warning. So does a herd's address that
is not a project.",
    why: "\
Tools need the type to know whether to look up an address in `projects.xml`.",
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
                let problem = "the maintainer has no valid `type=`, and its address uses an entity";
                findings
                    .error(maintainer.node.start_tag(), problem)
                    .help("write the address without the entity, and run glepfix again");
            }
            continue;
        };
        let projects = metadata.context.facts.projects()?;
        match valid_type {
            None if !is_address(email) => {
                // `schema` only warns about a value that `Format::Email` accepts. Any other value is an error there.
                if Format::Email.accepts(email) {
                    findings
                        .error(
                            maintainer.node.start_tag(),
                            "the maintainer has no valid `type=`, and its `<email>` is not a single address",
                        )
                        .help("write one plain address, and run glepfix again");
                }
            }
            None => {
                let is_project = projects.is_project(maintainer)
                    || metadata.context.facts.herds()?.is_team_address(email);
                let kind = if is_project {
                    MaintainerType::Project
                } else {
                    MaintainerType::Person
                };
                add_type(maintainer, email, kind, projects, findings);
            }
            Some(MaintainerType::Person) => check_person(maintainer, email, projects, findings),
            Some(MaintainerType::Project) => {
                check_project(maintainer, email, metadata, findings)?;
            }
        }
    }
    Ok(())
}

fn add_type(
    maintainer: &Maintainer,
    email: &str,
    kind: MaintainerType,
    projects: &Projects,
    findings: &mut Findings,
) {
    let node = maintainer.node;
    let (safety, help) = match &projects.unread_master {
        Some(master) if kind == MaintainerType::Person => (
            Safety::Unsafe,
            format!(
                "pass --master PATH or add the type yourself, because the master `{master}` may list \
                 this address as a project"
            ),
        ),
        _ => (Safety::Safe, format!("add `type=\"{}\"`", kind.as_str())),
    };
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
        .help(help)
        .fix(Fix::new(safety, &ADD, edits).detail(format!("mark {email} as a {kind}")));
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
    metadata: &Metadata,
    findings: &mut Findings,
) -> Checked {
    let facts = metadata.context.facts;
    let projects = facts.projects()?;
    if projects.is_known(email) || maintainer.has_address(MAINTAINER_WANTED) {
        return Ok(());
    }
    if !projects.is_gone(email) && !facts.herds()?.is_team_address(email) {
        return Ok(());
    }
    if projects.is_complete && !maintainer.is_outside_gentoo() {
        facts.note_masters();
    }
    let problem = if projects.is_complete {
        format!("the project {email} is not listed in any projects.xml")
    } else if projects.is_gone(email) {
        format!("the project {email} has closed")
    } else {
        format!("{email} is a herd's address, not a known project")
    };
    // A project outside gentoo.org is most often the overlay's own team.
    let mut command = None;
    let help = if maintainer.is_outside_gentoo() {
        "add the project to metadata/projects.xml, or write `type=\"person\"`".into()
    } else {
        // If the file on disk has a `<herd>`, the address may only come from converting that herd.
        command = Some(metadata.command(&["maintainer", "drop", email]))
            .filter(|_| !metadata.original.contains("<herd"));
        let drop = command.as_ref().map_or(
            "remove this maintainer after the file's `<herd>` elements are converted".into(),
            |command| format!("run {command}"),
        );
        if tables::project(email).is_some() {
            format!("find a new maintainer, or {drop}")
        } else {
            format!(
                "if this is a person, write `type=\"person\"`; otherwise find a new maintainer, or {drop}"
            )
        }
    };
    let help = match projects.similar(email) {
        Some(similar) => format!("did you mean {similar}? If not, {help}"),
        None => help,
    };
    let finding = findings
        .warning(maintainer.node.start_tag(), problem)
        .subject(email)
        .help(help);
    if let Some(command) = command {
        finding.command(command);
    }
    Ok(())
}
