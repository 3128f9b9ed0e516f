//! The people of each project. Only `maintainer show --expand` needs them, so they are no part of
//! [`super::projects`], which nearly every run waits for.

use foldhash::{HashMap, HashSet};

use crate::facts::FactsError;
use crate::facts::repositories::Repositories;
use crate::files::kind::PROJECTS_XML;
use crate::syntax::address::normalize_name;
use crate::syntax::maintainer::Contact;
use crate::syntax::xml::Node;

#[derive(Default)]
struct Team {
    leads: Vec<Contact>,
    others: Vec<Contact>,
    /// The subprojects whose members the project inherits.
    inherits: Vec<String>,
}

impl Team {
    fn read(project: Node) -> Self {
        let mut team = Self::default();
        for member in project.named("member") {
            let members = if is_set(member, "is-lead") {
                &mut team.leads
            } else {
                &mut team.others
            };
            members.extend(Contact::read(member));
        }
        for subproject in project.named("subproject") {
            if is_set(subproject, "inherit-members") {
                team.inherits.push(subproject.attribute_value("ref").into());
            }
        }
        team
    }
}

/// GLEP 67 says "non-empty", but Gentoo's own file writes "0" for no.
fn is_set(element: Node, attribute: &str) -> bool {
    !matches!(element.attribute_value(attribute).as_ref(), "" | "0")
}

/// The key is the project's address. If several files list a project, the first one counts.
#[derive(Default)]
pub(crate) struct Members(HashMap<String, Team>);

impl Members {
    pub(in crate::facts) fn load(repositories: Repositories) -> Result<Self, FactsError> {
        let mut members = Self::default();
        let named = &repositories.sources.projects_xml;
        repositories.read_lists(named, PROJECTS_XML, "projects", |root, _| members.add(root))?;
        Ok(members)
    }

    fn add(&mut self, root: Node) {
        for project in root.named("project") {
            if let Some(email) = project.child_value("email") {
                let key = normalize_name(&email).into_owned();
                self.0.entry(key).or_insert_with(|| Team::read(project));
            }
        }
    }

    /// A project's members, leads first, followed by the members that it inherits from subprojects.
    pub(crate) fn of(&self, email: &str) -> Vec<&Contact> {
        let mut people = Vec::new();
        let mut seen = HashSet::default();
        let mut pending = vec![email];
        while let Some(email) = pending.pop() {
            let key = normalize_name(email);
            if let Some(team) = self.0.get(key.as_ref())
                && seen.insert(key)
            {
                people.extend(team.leads.iter().chain(&team.others));
                pending.extend(team.inherits.iter().rev().map(String::as_str));
            }
        }
        people
    }
}
