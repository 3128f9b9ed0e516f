//! Who takes a herd's place.

use super::formats::is_address;
use super::maintainers::NewMaintainer;
use super::options::{HerdChoice, HerdTarget, RuleOptions};
use crate::fix::OpenHerd;
use crate::repo::fold;
use crate::repo::herds::Herds;
use crate::repo::projects::{MaintainerType, Projects};
use crate::repo::tables::{self, Fate};
use crate::suggest;

const PLACEHOLDERS: [&str; 4] = ["", "no-herd", "maintainer-needed", "maintainer-wanted"];

pub struct Successors<'a> {
    pub projects: &'a Projects,
    pub herds: &'a Herds,
    pub options: &'a RuleOptions,
}

impl Successors<'_> {
    /// The maintainers that a herd becomes, which may be none. Nothing if it must stay.
    pub fn of(&self, name: &str) -> Option<Vec<NewMaintainer>> {
        let folded = fold(name);
        match self.options.herds.get(folded.as_ref()) {
            Some(HerdTarget::Addresses(addresses)) => {
                return Some(
                    addresses
                        .iter()
                        .map(|email| NewMaintainer::of(email, None, self.projects))
                        .collect(),
                );
            }
            Some(&HerdTarget::Choice(choice)) => return self.follow(name, choice),
            None if PLACEHOLDERS.contains(&folded.as_ref()) => return Some(Vec::new()),
            None => {}
        }
        let project = |email: &str| {
            let contact = self
                .projects
                .contact(email)
                .filter(|_| self.projects.is_known(email))?;
            Some(NewMaintainer {
                contact,
                kind: MaintainerType::Project,
            })
        };
        let successor = (self.listed_address(name).and_then(project))
            .or_else(|| table_project(name).and_then(project))
            .or_else(|| {
                if is_address(name) {
                    Some(NewMaintainer::of(name, None, self.projects))
                } else {
                    project(&format!("{folded}@gentoo.org"))
                }
            });
        let mut choices = self
            .options
            .unmapped_herds
            .iter()
            .take_while(|&&choice| choice != HerdChoice::Keep);
        successor
            .map(|only| vec![only])
            .or_else(|| choices.find_map(|&choice| self.follow(name, choice)))
    }

    fn listed_address(&self, name: &str) -> Option<&str> {
        self.herds
            .get(name)?
            .email
            .as_deref()
            .filter(|email| is_address(email))
    }

    fn follow(&self, name: &str, choice: HerdChoice) -> Option<Vec<NewMaintainer>> {
        let members = self
            .herds
            .get(name)
            .map(|herd| herd.members.as_slice())
            .unwrap_or_default();
        let as_member = |member: &crate::repo::projects::Contact| {
            NewMaintainer::of(&member.email, member.name.as_deref(), self.projects)
        };
        match choice {
            HerdChoice::Keep => None,
            HerdChoice::Drop => Some(Vec::new()),
            HerdChoice::Members => {
                (!members.is_empty()).then(|| members.iter().map(as_member).collect())
            }
            HerdChoice::Address => {
                let email = table_project(name).or_else(|| self.listed_address(name))?;
                Some(vec![match members
                    .iter()
                    .find(|member| fold(&member.email) == fold(email))
                {
                    Some(member) => as_member(member),
                    None => NewMaintainer {
                        kind: MaintainerType::Project,
                        ..NewMaintainer::of(email, None, self.projects)
                    },
                }])
            }
        }
    }

    pub fn is_herd(&self, name: &str) -> bool {
        self.herds.get(name).is_some() || tables::herd(name).is_some()
    }

    /// Why a herd stays, and the options that would settle it.
    pub fn explain(&self, name: &str) -> (String, OpenHerd) {
        let old_address = table_project(name)
            .or_else(|| self.listed_address(name))
            .map(str::to_owned);
        let open = OpenHerd {
            name: fold(name).into(),
            old_address,
            has_members: self.follow(name, HerdChoice::Members).is_some(),
        };
        let cause = match (table_project(name), &open.old_address) {
            (Some(project), _) => format!("became the project {project}, which has closed"),
            (None, Some(address)) => format!("has no project (its address was {address})"),
            (None, None) if self.is_herd(name) => "was disbanded".into(),
            (None, None) => {
                match suggest::closest(name, self.herds.names().chain(tables::herd_names())) {
                    Some(similar) => format!("is unknown (did you mean `{similar}`?)"),
                    None => "is unknown".into(),
                }
            }
        };
        (
            format!(
                "herd `{name}` {cause}; settle it with `--herd {name}={}`, or with `--unmapped-herds`",
                open.choices()
            ),
            open,
        )
    }
}

fn table_project(herd: &str) -> Option<&'static str> {
    match tables::herd(herd)? {
        Fate::Project(email) => Some(email),
        Fate::Disbanded => None,
    }
}
