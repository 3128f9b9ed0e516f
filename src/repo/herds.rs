//! `herds.xml`, from before GLEP 67.

use std::collections::HashMap;

use super::projects::Contact;
use super::{Facts, FactsError, files, fold};
use crate::syntax::xml::Node;

#[derive(Debug)]
pub struct Herd {
    pub email: Option<String>,
    pub members: Vec<Contact>,
}

#[derive(Default)]
pub struct Herds(HashMap<String, Herd>);

impl Herds {
    pub(super) fn load(facts: &Facts) -> Result<Self, FactsError> {
        let mut herds = Self::default();
        for path in &facts.sources.herds_xml {
            files::require_xml(path, "herds", |root| herds.add(root))?;
        }
        for repository in facts.repositories() {
            files::read_xml(
                &repository.root.join("metadata/herds.xml"),
                "herds",
                |root| herds.add(root),
            )?;
        }
        Ok(herds)
    }

    fn add(&mut self, root: Node) {
        for herd in root.named("herd") {
            if let Some(name) = herd.child_value("name") {
                let (email, members) = (
                    herd.child_value("email").map(Into::into),
                    herd.named("maintainer").filter_map(Contact::read).collect(),
                );
                self.0
                    .entry(fold(&name).into())
                    .or_insert(Herd { email, members });
            }
        }
    }

    pub fn get(&self, name: &str) -> Option<&Herd> {
        self.0.get(fold(name).as_ref())
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }
}
