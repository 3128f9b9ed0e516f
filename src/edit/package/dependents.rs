//! Which of the places that name a package forbid its removal, and why.

use anyhow::Result;

use super::master_copy::MasterCopy;
use crate::facts::Facts;
use crate::query::mentions::{Mention, MentionForm, Need};
use crate::text::Message;

/// What is left of a package once the repository's copy is deleted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Afterlife {
    Nothing,
    /// A master has it under the same name.
    InMaster,
    /// A master has it under another name.
    Moved,
    /// A master is missing, and may have it.
    Unknown,
}

impl Afterlife {
    pub(super) fn of(facts: &Facts, package: &str) -> Result<Self> {
        Ok(if facts.holders_of(package)?.master {
            Self::InMaster
        } else if facts.sees_all_packages() {
            Self::Nothing
        } else {
            Self::Unknown
        })
    }

    /// `places` are outside the package, and in no last rites of it. `successor` is the package's name in a master.
    pub(super) fn obstacles<'a>(
        self,
        facts: &Facts,
        package: &str,
        successor: &str,
        mut places: Vec<&'a Mention>,
    ) -> Result<Vec<&'a Mention>> {
        let is_link = |place: &Mention| place.form == MentionForm::Link;
        match self {
            Self::Nothing => places.retain(|place| place.need != Need::None),
            Self::Unknown => {}
            Self::InMaster | Self::Moved => {
                let copy = MasterCopy {
                    own: facts.ebuilds(package)?,
                    of_masters: facts.master_ebuilds(successor)?,
                };
                let needs_ours = |place: &Mention| !copy.satisfies(place.specification.as_deref());
                places.retain(|place| {
                    is_link(place) || (place.need != Need::None && needs_ours(place))
                });
            }
        }
        Ok(places)
    }

    pub(super) fn why_in_the_way(self, obstacle: &Mention) -> Message {
        let name = &obstacle.name;
        let is = if obstacle.need == Need::Certain {
            "is still"
        } else {
            "may still be"
        };
        let problem = match (self, &obstacle.form) {
            (_, MentionForm::Link) => format!("a symbolic link leads into {name}"),
            (Self::Unknown, _) => {
                return Message::new(format!(
                    "{name} is named elsewhere, and a master that is missing may have it"
                ))
                .help("give the master with --master PATH");
            }
            (_, MentionForm::Unreadable(cause)) => {
                format!("{name} is named in a file that cannot be parsed: {cause}")
            }
            (_, MentionForm::UnknownForm) => {
                format!(
                    "{name} may still be needed: code names it in a form that glepfix does not know"
                )
            }
            (Self::InMaster | Self::Moved, _) => {
                return Message::new(format!(
                    "{name} {is} needed in a version, with a slot, USE flags or keywords that no master is known to have"
                ))
                .help("compare the dependency with the master's ebuilds, and change it first");
            }
            (_, MentionForm::Built) => format!("{name} {is} needed through variables or an eclass"),
            _ => format!("{name} {is} needed"),
        };
        Message::new(problem).help("change those places first")
    }
}
