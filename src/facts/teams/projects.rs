//! The projects of GLEP 67, from `projects.xml` and the built-in table.

use std::path::PathBuf;

use foldhash::HashMap;

use super::tables;
use crate::facts::repositories::Repositories;
use crate::facts::repository::layout::GENTOO;
use crate::facts::{FactsError, Repository};
use crate::files::kind::PROJECTS_XML;
use crate::messages::suggest;
use crate::syntax::address::normalize_name;
use crate::syntax::maintainer::{Contact, Maintainer, MaintainerType, NewMaintainer};
use crate::syntax::xml::Node;

#[derive(Default)]
pub(crate) struct Projects {
    listed: HashMap<String, Contact>,
    /// For each project that a master defines, the path of that master's `projects.xml`.
    inherited: HashMap<String, PathBuf>,
    /// The files that were read.
    pub(crate) files: Vec<PathBuf>,
    /// Whether the list is complete, so that an unlisted project does not exist.
    pub(crate) is_complete: bool,
    /// A master whose projects are unknown. It is never `::gentoo`, whose projects are built in.
    pub(crate) unread_master: Option<String>,
}

impl Projects {
    pub(in crate::facts) fn load(repositories: Repositories) -> Result<Self, FactsError> {
        let mut projects = Self::default();
        let named = &repositories.sources.projects_xml;
        let is_master = |repository: &Repository| {
            repositories
                .own
                .is_none_or(|own| own.root != repository.root)
        };
        let files = repositories.read_lists(named, PROJECTS_XML, "projects", |root, file| {
            projects.add(
                root,
                file.repository.is_some_and(is_master).then_some(&file.path),
            );
        })?;
        let has_list = |repository: &Repository| {
            files
                .iter()
                .any(|file| file.path == repository.root.join(PROJECTS_XML))
        };
        let lacks_gentoo_list = repositories
            .all()
            .any(|repository| repository.is_gentoo() && !has_list(repository));
        let has_all_lists = repositories.are_complete() && !files.is_empty() && !lacks_gentoo_list;
        projects.is_complete = has_all_lists || !named.is_empty();
        let is_sparse = |master: &&Repository| !master.is_complete && !has_list(master);
        let sparse = repositories.masters.found.iter().filter(is_sparse);
        let mut unread = sparse
            .flat_map(|master| &master.name)
            .chain(&repositories.masters.missing);
        projects.unread_master = unread.find(|name| *name != GENTOO).cloned();
        projects.files = files.into_iter().map(|file| file.path).collect();
        Ok(projects)
    }

    fn add(&mut self, root: Node, master_file: Option<&PathBuf>) {
        for project in root.named("project").filter_map(Contact::read) {
            let key = normalize_name(&project.email).into_owned();
            if let Some(file) = master_file {
                self.inherited
                    .entry(key.clone())
                    .or_insert_with(|| file.clone());
            }
            self.listed.entry(key).or_insert(project);
        }
    }

    /// A project that a `projects.xml` lists.
    pub(crate) fn listed(&self, email: &str) -> Option<&Contact> {
        self.listed.get(normalize_name(email).as_ref())
    }

    pub(crate) fn defining_master(&self, email: &str) -> Option<&PathBuf> {
        self.inherited.get(normalize_name(email).as_ref())
    }

    /// Whether the project is listed or, while the list is incomplete, current in the built-in table.
    pub(crate) fn is_known(&self, email: &str) -> bool {
        self.listed(email).is_some()
            || (!self.is_complete
                && tables::project(email).is_some_and(|project| project.is_current))
    }

    /// A listed project of whose address `email` may be a typo. An address in the built-in table, such as that
    /// of a former project, is never a typo.
    pub(crate) fn similar(&self, email: &str) -> Option<&str> {
        let address = normalize_name(email);
        let (user, host) = address
            .split_once('@')
            .filter(|_| tables::project(email).is_none())?;
        let is_similar = |known: &&String| {
            known
                .split_once('@')
                .is_some_and(|(other_user, other_host)| {
                    (other_host == host && suggest::is_slip(user, other_user))
                        || (other_user == user && suggest::is_slip(host, other_host))
                })
        };
        self.listed
            .keys()
            .filter(is_similar)
            .min()
            .map(String::as_str)
    }

    pub(crate) fn is_gone(&self, email: &str) -> bool {
        !self.is_known(email) && (self.is_complete || tables::project(email).is_some())
    }

    /// The current or former project with this address, in the spelling of `projects.xml` or the built-in table.
    pub(crate) fn contact(&self, email: &str) -> Option<Contact> {
        if let Some(project) = self.listed(email) {
            return Some(project.clone());
        }
        let project = tables::project(email)?;
        Some(Contact {
            email: project.email.into(),
            name: Some(project.name.into()),
        })
    }

    pub(crate) fn type_of(&self, email: &str) -> MaintainerType {
        if self.listed(email).is_some() || tables::project(email).is_some() {
            MaintainerType::Project
        } else {
            MaintainerType::Person
        }
    }

    /// Whether the maintainer has `type="project"`, or a project's address.
    pub(crate) fn is_project(&self, maintainer: &Maintainer) -> bool {
        let email = maintainer.email.as_deref().unwrap_or_default();
        maintainer.stated_type() == Some(MaintainerType::Project)
            || self.type_of(email) == MaintainerType::Project
    }

    /// Makes a maintainer whose type follows from `email`. If `name` is `None`, a project gets its known name.
    pub(crate) fn new_maintainer(&self, email: &str, name: Option<&str>) -> NewMaintainer {
        let name = match name {
            Some(name) => Some(name.to_owned()),
            None => self.contact(email).and_then(|project| project.name),
        };
        NewMaintainer {
            contact: Contact {
                email: email.into(),
                name,
            },
            kind: self.type_of(email),
        }
    }
}
