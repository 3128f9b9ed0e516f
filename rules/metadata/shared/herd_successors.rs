//! Decides which maintainers replace a herd.

use crate::facts::teams::herds::Herds;
use crate::facts::teams::projects::Projects;
use crate::facts::teams::tables::{self, HerdOutcome};
use crate::fix::OptionHint;
use crate::messages::{Message, suggest};
use crate::syntax::address::{is_address, normalize_name};
use crate::syntax::maintainer::{
    Contact, Maintainer, MaintainerType, NewMaintainer, is_placeholder_herd,
};
use crate::view::options::{HerdChoice, HerdTarget, RuleOptions};

const HINT_HEADING: &str = "These herds have no project. Convert each with --herd, or all with \
                            --unmapped-herds address|members|drop:";

pub(crate) struct Successors<'a> {
    pub projects: &'a Projects,
    pub herds: &'a Herds,
    pub options: &'a RuleOptions,
}

impl Successors<'_> {
    /// The maintainers that replace the herd; the list may be empty. `None` if the herd must stay.
    pub(crate) fn of(&self, name: &str) -> Option<Vec<NewMaintainer>> {
        let key = normalize_name(name);
        match self.options.herds.get(key.as_ref()) {
            Some(HerdTarget::Addresses(addresses)) => {
                return Some(
                    addresses
                        .iter()
                        .map(|email| self.new_maintainer(email))
                        .collect(),
                );
            }
            Some(&HerdTarget::Choice(choice)) => return self.follow(name, choice),
            None => {}
        }
        if is_placeholder_herd(name) {
            return Some(Vec::new());
        }
        if let Some(successor) = self.named_by_facts(name) {
            return Some(vec![successor]);
        }
        let mut choices = self
            .options
            .unmapped_herds
            .iter()
            .take_while(|&&choice| choice != HerdChoice::Keep);
        choices
            .find_map(|&choice| self.follow(name, choice))
            .filter(|_| self.meant_herd(name).is_none())
    }

    /// The known herd that `name` most likely misspells. `None` if `name` is itself a known herd.
    fn meant_herd(&self, name: &str) -> Option<&str> {
        if self.is_herd(name) {
            return None;
        }
        self.herds
            .names()
            .chain(tables::herd_names())
            .filter(|known| suggest::is_slip(name, known))
            .min()
    }

    /// A maintainer for `email`, with the type that the rule `maintainer-type` would assign.
    fn new_maintainer(&self, email: &str) -> NewMaintainer {
        let mut new = self.projects.new_maintainer(email, None);
        if self.herds.is_team_address(email) {
            new.kind = MaintainerType::Project;
        }
        new
    }

    /// Whether the maintainer is a project, or will get `type="project"`.
    pub(crate) fn is_project(&self, maintainer: &Maintainer) -> bool {
        let is_team = || {
            maintainer
                .email
                .as_deref()
                .is_some_and(|email| self.herds.is_team_address(email))
        };
        self.projects.is_project(maintainer) || (maintainer.stated_type().is_none() && is_team())
    }

    fn named_by_facts(&self, name: &str) -> Option<NewMaintainer> {
        for email in [self.listed_address(name), table_project(name)]
            .into_iter()
            .flatten()
        {
            if let Some(project) = self.known_project(email) {
                return Some(project);
            }
        }
        if is_address(name) {
            return Some(self.new_maintainer(name));
        }
        self.known_project(&format!("{}@gentoo.org", normalize_name(name)))
    }

    fn known_project(&self, email: &str) -> Option<NewMaintainer> {
        if !self.projects.is_known(email) {
            return None;
        }
        Some(NewMaintainer {
            contact: self.projects.contact(email)?,
            kind: MaintainerType::Project,
        })
    }

    /// The address that `herds.xml` gives the herd.
    fn listed_address(&self, name: &str) -> Option<&str> {
        let email = self.herds.get(name)?.email.as_deref()?;
        is_address(email).then_some(email)
    }

    fn old_address(&self, name: &str) -> Option<&str> {
        table_project(name).or(self.listed_address(name))
    }

    /// The addresses under which a herd may be among the maintainers already.
    pub(crate) fn addresses(&self, name: &str) -> Vec<String> {
        let known = [self.listed_address(name), table_project(name)]
            .into_iter()
            .flatten()
            .map(String::from);
        known.chain([format!("{name}@gentoo.org")]).collect()
    }

    fn members(&self, name: &str) -> &[Contact] {
        self.herds.get(name).map_or(&[], |herd| &herd.members)
    }

    fn follow(&self, name: &str, choice: HerdChoice) -> Option<Vec<NewMaintainer>> {
        let members = self.members(name);
        let as_maintainer = |member: &Contact| {
            self.projects
                .new_maintainer(&member.email, member.name.as_deref())
        };
        match choice {
            HerdChoice::Keep => None,
            HerdChoice::Drop => Some(Vec::new()),
            HerdChoice::Members if members.is_empty() => None,
            HerdChoice::Members => Some(members.iter().map(as_maintainer).collect()),
            HerdChoice::Address => {
                let email = self.old_address(name)?;
                let key = normalize_name(email);
                let successor = match members
                    .iter()
                    .find(|member| normalize_name(&member.email) == key)
                {
                    Some(member) => as_maintainer(member),
                    None => NewMaintainer {
                        kind: MaintainerType::Project,
                        ..self.projects.new_maintainer(email, None)
                    },
                };
                Some(vec![successor])
            }
        }
    }

    pub(crate) fn is_herd(&self, name: &str) -> bool {
        self.herds.get(name).is_some() || tables::herd(name).is_some()
    }

    /// Why a herd cannot be converted, and the options that choose what the herd becomes.
    pub(crate) fn explain(&self, name: &str) -> Message {
        let cause = if let Some(project) = table_project(name) {
            format!("became the project {project}, which has closed")
        } else if let Some(address) = self.listed_address(name) {
            format!("has no project (its address was {address})")
        } else if self.is_herd(name) {
            "was disbanded".into()
        } else if let Some(similar) =
            suggest::closest(name, self.herds.names().chain(tables::herd_names()))
                .or_else(|| self.meant_herd(name))
        {
            format!("is unknown (did you mean `{similar}`?)")
        } else {
            "is unknown".into()
        };
        let choices = self.choices(name);
        let other_way = if self.meant_herd(name).is_some() {
            "correct the name"
        } else {
            "use `--unmapped-herds`"
        };
        Message::new(format!("herd `{name}` {cause}")).help(format!(
            "choose what it becomes with `--herd {name}={choices}`, or {other_way}"
        ))
    }

    pub(crate) fn hint(&self, name: &str) -> OptionHint {
        OptionHint {
            heading: HINT_HEADING,
            option: format!("--herd {}={}", normalize_name(name), self.choices(name)),
            remark: self
                .old_address(name)
                .map(|address| format!("was {address}")),
        }
    }

    /// The values of `--herd NAME=` that work for this herd.
    fn choices(&self, name: &str) -> String {
        let mut choices = vec!["EMAIL"];
        if self.old_address(name).is_some() {
            choices.push("address");
        }
        if !self.members(name).is_empty() {
            choices.push("members");
        }
        choices.push("drop");
        choices.join("|")
    }
}

fn table_project(herd: &str) -> Option<&'static str> {
    match tables::herd(herd)? {
        HerdOutcome::Project(email) => Some(email),
        HerdOutcome::Disbanded => None,
    }
}
