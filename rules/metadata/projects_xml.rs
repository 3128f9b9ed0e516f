use foldhash::HashMap;

use crate::facts::Fact;
use crate::fix::Findings;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::address::normalize_name;
use crate::syntax::xml::Node;
use crate::view::context::Context;

pub(crate) static RULE: Rule = Rule {
    name: "projects-xml",
    subject: "the repository's own `metadata/projects.xml`",
    is_default: true,
    has_fixes: false,
    check: Check::Projects(check),
    reads: &[Fact::Projects],
    explanation: "\
Reports a project that the repository or a master already defines, a `<subproject>` that refers to
an unknown project, and a cycle of subprojects. A project gets a warning if `<email>`, `<name>`,
`<url>` or `<description>` is missing. So does a member without `<email>`. The file is never
changed.",
    why: "\
Tools that look up a project's members cannot handle a cycle, or choose between
two definitions.",
    reference: r#"GLEP 67, "Project structure""#,
    example: Example::Reported {
        given: r#"
<?xml version="1.0"?>
<projects>
	<project>
		<email>team@example.org</email>
		<subproject ref="team@example.org"/>
	</project>
</projects>
"#,
        message: "the subproject team@example.org creates a cycle; remove one `<subproject>` from the cycle",
    },
};

/// A `<subproject>`, and the index of the project that it refers to.
struct SubprojectLink<'a> {
    element: Node<'a>,
    target: usize,
}

fn check(root: Node, context: Context, findings: &mut Findings) -> Checked {
    let known = context.facts.projects()?;
    let mut projects = Vec::new();
    let mut index_of = HashMap::default();
    for project in root.named("project") {
        report_missing_parts(project, findings);
        let Some(element) = project.child("email") else {
            continue;
        };
        let email = element.value();
        let first_index = *index_of
            .entry(normalize_name(&email).into_owned())
            .or_insert(projects.len());
        if first_index != projects.len() {
            findings
                .error(
                    element.span(),
                    format!("the project {email} is defined twice"),
                )
                .subject(&email)
                .help("remove one of the definitions");
        } else if let Some(file) = known.defining_master(&email) {
            let problem = format!(
                "the project {email} is already defined in {}",
                file.display()
            );
            findings
                .error(element.span(), problem)
                .help("remove the project from this file");
        }
        projects.push(project);
    }
    let mut links = Vec::new();
    for project in projects {
        let mut own_links = Vec::new();
        for element in project.named("subproject") {
            let name = element.attribute_value("ref");
            if let Some(&target) = index_of.get(normalize_name(&name).as_ref()) {
                own_links.push(SubprojectLink { element, target });
            } else if known.is_complete && known.listed(&name).is_none() {
                findings
                    .error(
                        element.span(),
                        format!("the subproject `{name}` is not a known project"),
                    )
                    .subject(&name)
                    .help("correct `ref=`, or remove this `<subproject>`");
            } else if name.is_empty() {
                findings
                    .warning(element.span(), "the subproject has no `ref=`")
                    .help("set `ref=` to the address of a project");
            }
        }
        links.push(own_links);
    }
    for element in links_that_close_cycles(&links) {
        let name = element.attribute_value("ref");
        findings
            .error(
                element.span(),
                format!("the subproject {name} creates a cycle"),
            )
            .subject(&name)
            .help("remove one `<subproject>` from the cycle");
    }
    Ok(())
}

fn report_missing_parts(project: Node, findings: &mut Findings) {
    let mut missing = vec!["email", "name", "url", "description"];
    missing.retain(|&name| {
        if name == "email" {
            project.child_value(name).is_none()
        } else {
            project.child(name).is_none()
        }
    });
    if !missing.is_empty() {
        findings
            .warning(
                project.start_tag(),
                format!("the project is missing `<{}>`", missing.join(">`, `<")),
            )
            .help("add the missing elements, which GLEP 67 requires");
    }
    for member in project
        .named("member")
        .filter(|member| member.child_value("email").is_none())
    {
        findings
            .warning(member.start_tag(), "the member has no `<email>`")
            .help("add the member's address, which GLEP 67 requires");
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    NotYet,
    OnPath,
    Done,
}

/// A depth-first search without recursion, since a chain of projects may be of any length.
fn links_that_close_cycles<'a>(links: &[Vec<SubprojectLink<'a>>]) -> Vec<Node<'a>> {
    let mut closing = Vec::new();
    let mut visits = vec![Visit::NotYet; links.len()];
    let mut unfollowed: Vec<_> = links.iter().map(|own_links| own_links.iter()).collect();
    for start in 0..links.len() {
        let mut path = vec![start];
        while let Some(&project) = path.last() {
            visits[project] = Visit::OnPath;
            let Some(link) = unfollowed[project].next() else {
                visits[project] = Visit::Done;
                path.pop();
                continue;
            };
            match visits[link.target] {
                Visit::NotYet => path.push(link.target),
                Visit::OnPath => closing.push(link.element),
                Visit::Done => {}
            }
        }
    }
    closing
}
