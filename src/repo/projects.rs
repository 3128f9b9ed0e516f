//! The projects of GLEP 67, from `projects.xml` and the built-in table.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::{Facts, FactsError, files, fold, tables};
use crate::syntax::xml::Node;

pub const PROJECTS_XML: &str = "metadata/projects.xml";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Contact {
    pub email: String,
    pub name: Option<String>,
}

impl Contact {
    pub fn read(element: Node) -> Option<Self> {
        Some(Self {
            email: element.child_value("email")?.into(),
            name: element.child_value("name").map(Into::into),
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MaintainerType {
    Person,
    Project,
}

impl MaintainerType {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Person => "person",
            Self::Project => "project",
        }
    }
}

#[derive(Debug)]
pub struct Project {
    pub contact: Contact,
    leads: Vec<Contact>,
    others: Vec<Contact>,
    /// The subprojects whose members it inherits.
    inherits: Vec<String>,
}

#[derive(Default)]
pub struct Projects {
    listed: HashMap<String, Project>,
    /// The file of a master that defines each address.
    inherited: HashMap<String, PathBuf>,
    /// Whether a project that is not listed does not exist.
    pub is_complete: bool,
}

impl Projects {
    pub(super) fn load(facts: &Facts) -> Result<Self, FactsError> {
        let mut projects = Self::default();
        for path in &facts.sources.projects_xml {
            files::require_xml(path, "projects", |root| projects.add(root, None))?;
        }
        let (mut has_any, mut lacks_gentoos) = (false, false);
        for repository in facts.repositories() {
            let path = repository.root.join(PROJECTS_XML);
            let is_master = facts
                .own
                .as_ref()
                .is_none_or(|own| own.root != repository.root);
            let exists = files::read_xml(&path, "projects", |root| {
                projects.add(root, is_master.then_some(&path))
            })?;
            has_any |= exists;
            lacks_gentoos |= repository.is_gentoo() && !exists;
        }
        projects.is_complete = !facts.sources.projects_xml.is_empty()
            || (facts.sees_all_packages() && has_any && !lacks_gentoos);
        Ok(projects)
    }

    fn add(&mut self, root: Node, master_file: Option<&PathBuf>) {
        for element in root.named("project") {
            let Some(contact) = Contact::read(element) else {
                continue;
            };
            let key = fold(&contact.email).into_owned();
            if let Some(file) = master_file {
                self.inherited
                    .entry(key.clone())
                    .or_insert_with(|| file.clone());
            }
            // GLEP 67 says "non-empty", but Gentoo's own file writes "0" for no.
            let is_set = |node: &Node, attribute| {
                !matches!(node.attribute_value(attribute).as_ref(), "" | "0")
            };
            let members = |is_lead| {
                element
                    .named("member")
                    .filter(|member| is_set(member, "is-lead") == is_lead)
                    .filter_map(Contact::read)
                    .collect()
            };
            let inherits = element
                .named("subproject")
                .filter(|sub| is_set(sub, "inherit-members"))
                .map(|sub| sub.attribute_value("ref").into())
                .collect();
            self.listed.entry(key).or_insert_with(|| Project {
                contact,
                leads: members(true),
                others: members(false),
                inherits,
            });
        }
    }

    /// A project that a `projects.xml` lists.
    pub fn listed(&self, email: &str) -> Option<&Project> {
        self.listed.get(fold(email).as_ref())
    }

    pub fn defining_master(&self, email: &str) -> Option<&PathBuf> {
        self.inherited.get(fold(email).as_ref())
    }

    /// Whether the project is listed or, while the list is incomplete, current in the built-in table.
    pub fn is_known(&self, email: &str) -> bool {
        self.listed(email).is_some()
            || (!self.is_complete
                && tables::project(email).is_some_and(|project| project.is_current))
    }

    pub fn is_gone(&self, email: &str) -> bool {
        !self.is_known(email) && (self.is_complete || tables::project(email).is_some())
    }

    /// The project of this address, current or former, as it spells itself.
    pub fn contact(&self, email: &str) -> Option<Contact> {
        let from_table = || {
            tables::project(email).map(|project| Contact {
                email: project.email.into(),
                name: Some(project.name.into()),
            })
        };
        self.listed(email)
            .map(|project| project.contact.clone())
            .or_else(from_table)
    }

    pub fn type_of(&self, email: &str) -> MaintainerType {
        if self.listed(email).is_some() || tables::project(email).is_some() {
            MaintainerType::Project
        } else {
            MaintainerType::Person
        }
    }

    /// A project's people, leads first, then those of the subprojects that it inherits from.
    pub fn people(&self, email: &str) -> Vec<&Contact> {
        let (mut people, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![email]);
        while let Some(email) = pending.pop() {
            if let Some(project) = self.listed(email).filter(|_| seen.insert(fold(email))) {
                people.extend(project.leads.iter().chain(&project.others));
                pending.extend(project.inherits.iter().rev().map(String::as_str));
            }
        }
        people
    }
}
