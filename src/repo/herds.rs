//! `herds.xml`, from before GLEP 67.

use foldhash::HashMap;

use super::{Facts, FactsError, files};
use crate::syntax::address::normalize_name;
use crate::syntax::maintainer::Contact;
use crate::syntax::xml::Node;

#[derive(Debug)]
pub(crate) struct Herd {
    pub(crate) email: Option<String>,
    pub(crate) members: Vec<Contact>,
}

#[derive(Default)]
pub(crate) struct Herds(HashMap<String, Herd>);

impl Herds {
    pub(super) fn load(facts: &Facts) -> Result<Self, FactsError> {
        let mut herds = Self::default();
        for path in &facts.sources.herds_xml {
            files::require_xml(path, "herds", &mut |root| herds.add(root))?;
        }
        for repository in facts.repositories() {
            let path = repository.root.join("metadata/herds.xml");
            files::read_xml(&*repository.store, &path, "herds", &mut |root| {
                herds.add(root);
            })?;
        }
        Ok(herds)
    }

    fn add(&mut self, root: Node) {
        for element in root.named("herd") {
            let Some(name) = element.child_value("name") else {
                continue;
            };
            let herd = Herd {
                email: element.child_value("email").map(Into::into),
                members: element
                    .named("maintainer")
                    .filter_map(Contact::read)
                    .collect(),
            };
            self.0.entry(normalize_name(&name).into()).or_insert(herd);
        }
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Herd> {
        self.0.get(normalize_name(name).as_ref())
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }
}
