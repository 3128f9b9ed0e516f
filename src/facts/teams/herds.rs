//! `herds.xml`, from before GLEP 67.

use foldhash::{HashMap, HashSet};

use super::tables;
use crate::facts::FactsError;
use crate::facts::repositories::Repositories;
use crate::facts::sources::HERDS_XML;
use crate::syntax::address::normalize_name;
use crate::syntax::maintainer::Contact;
use crate::syntax::xml::Node;

#[derive(Debug)]
pub(crate) struct Herd {
    pub(crate) email: Option<String>,
    pub(crate) members: Vec<Contact>,
}

#[derive(Default)]
pub(crate) struct Herds {
    by_name: HashMap<String, Herd>,
    team_addresses: HashSet<String>,
}

impl Herds {
    pub(in crate::facts) fn load(repositories: Repositories) -> Result<Self, FactsError> {
        let mut herds = Self::default();
        let named = &repositories.sources.herds_xml;
        repositories.read_lists(named, HERDS_XML, "herds", |root, _| {
            herds.add(root);
        })?;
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
            if let Some(address) = herd.email.as_deref().map(normalize_name)
                && herd
                    .members
                    .iter()
                    .all(|member| normalize_name(&member.email) != address)
            {
                self.team_addresses.insert(address.into());
            }
            self.by_name
                .entry(normalize_name(&name).into())
                .or_insert(herd);
        }
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Herd> {
        self.by_name.get(normalize_name(name).as_ref())
    }

    /// Whether the address belongs to a herd, and is not also the address of one of that herd's members.
    pub(crate) fn is_team_address(&self, email: &str) -> bool {
        let address = normalize_name(email);
        // A herd that only the built-in table knows has the address `NAME@gentoo.org`.
        let is_built_in = |name: &str| self.get(name).is_none() && tables::herd(name).is_some();
        self.team_addresses.contains(address.as_ref())
            || address.strip_suffix("@gentoo.org").is_some_and(is_built_in)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(String::as_str)
    }
}
