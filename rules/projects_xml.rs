use std::collections::HashMap;

use super::{Check, Checked, Example, Rule};
use crate::fix::Findings;
use crate::repo::{Facts, fold};
use crate::syntax::xml::Node;

pub static RULE: Rule = Rule {
    name: "projects-xml",
    subject: "the repository's own `metadata/projects.xml`",
    is_default: true,
    check: Check::Projects(check),
    explanation: "\
Reports what GLEP 67 forbids in the repository's own list of projects: a project
that it or a master already defines, a `<subproject>` that refers to no project,
and subprojects that form a cycle. The file is never rewritten.",
    example: Example::Reported {
        given: "<?xml version=\"1.0\"?>\n<projects>\n\t<project>\n\t\t<email>team@example.org</email>\n\t\t<subproject ref=\"team@example.org\"/>\n\t</project>\n</projects>",
        message: "closes a cycle",
    },
};

fn check(root: Node, facts: &Facts, findings: &mut Findings) -> Checked {
    let known = facts.projects()?;
    let (mut projects, mut index_of) = (Vec::new(), HashMap::new());
    for (project, element) in root
        .named("project")
        .filter_map(|project| Some((project, project.child("email")?)))
    {
        let email = element.value();
        if *index_of
            .entry(fold(&email).into_owned())
            .or_insert(projects.len())
            != projects.len()
        {
            findings.error(
                element.span(),
                format!("the project {email} is defined twice; keep one"),
            );
        } else if let Some(file) = known.defining_master(&email) {
            findings.error(
                element.span(),
                format!(
                    "the project {email} is already defined in {}; remove it here",
                    file.display()
                ),
            );
        }
        projects.push(project);
    }
    let mut edges: Vec<Vec<(Node, usize)>> = vec![Vec::new(); projects.len()];
    for (project, edges) in projects.iter().zip(&mut edges) {
        for subproject in project.named("subproject") {
            let target = subproject.attribute_value("ref");
            match index_of.get(fold(&target).as_ref()) {
                Some(&index) => edges.push((subproject, index)),
                // While the list is incomplete, a missing master may define it.
                None if known.is_complete && known.listed(&target).is_none() => {
                    findings.error(
                        subproject.span(),
                        format!("the subproject `{target}` is no project; correct `ref=`, or remove this"),
                    );
                }
                None => {}
            }
        }
    }
    for subproject in closing_edges(&edges) {
        findings.error(
            subproject.span(),
            format!(
                "the subproject {} closes a cycle; remove one of its links",
                subproject.attribute_value("ref")
            ),
        );
    }
    Ok(())
}

/// A depth-first search without recursion, since a chain of projects may be of any length.
fn closing_edges<'a>(edges: &[Vec<(Node<'a>, usize)>]) -> Vec<Node<'a>> {
    let (mut closing, mut is_seen, mut is_on_path) = (
        Vec::new(),
        vec![false; edges.len()],
        vec![false; edges.len()],
    );
    for start in 0..edges.len() {
        let (mut path, mut next) = (Vec::new(), Some(start));
        loop {
            if let Some(project) = next.take().filter(|&project| !is_seen[project]) {
                (is_seen[project], is_on_path[project]) = (true, true);
                path.push((project, edges[project].iter()));
            }
            let Some((project, unvisited)) = path.last_mut() else {
                break;
            };
            match unvisited.next() {
                Some(&(subproject, target)) if is_on_path[target] => closing.push(subproject),
                Some(&(_, target)) => next = Some(target),
                None => {
                    is_on_path[*project] = false;
                    path.pop();
                }
            }
        }
    }
    closing
}
