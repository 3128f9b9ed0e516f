//! Which of the places that name a package forbid its removal, and why.

use std::path::Path;

use anyhow::Result;
use foldhash::HashMap;

use super::master_copy::{MasterCopy, Shortfall};
use crate::facts::Facts;
use crate::mentions::{Mention, MentionForm, Need};
use crate::messages::Message;

/// What is left of a package once the repository's copy is deleted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Afterlife {
    Nothing,
    /// A master has the package under the same name.
    InMaster,
    /// A master has the package under another name.
    Moved,
    /// A master is missing, and may have the package.
    Unknown,
}

/// A place that forbids a removal, unless its file is deleted too.
pub(super) struct Dependent<'a> {
    pub(super) place: &'a Mention,
    pub(super) message: Message,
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

    /// The `places` that forbid the removal. `places` must exclude the package's own files and its last rites.
    /// `successor` is the package's name in a master.
    pub(super) fn obstacles<'a>(
        self,
        facts: &Facts,
        package: &str,
        successor: &str,
        mut places: Vec<&'a Mention>,
    ) -> Result<Vec<Dependent<'a>>> {
        if self != Self::Unknown {
            places.retain(|place| place.need != Need::None);
        }
        let mut shortfalls = HashMap::default();
        if matches!(self, Self::InMaster | Self::Moved) {
            let copy = MasterCopy {
                own: facts.ebuilds(package)?,
                of_masters: facts.master_ebuilds(successor)?,
            };
            let mut by_file = HashMap::<&Path, Vec<Option<&str>>>::default();
            for place in &places {
                by_file
                    .entry(&place.path)
                    .or_default()
                    .push(place.specification.as_deref());
            }
            for (path, specifications) in by_file {
                shortfalls.extend(
                    copy.shortfall(&specifications)
                        .map(|shortfall| (path, shortfall)),
                );
            }
            places.retain(|place| {
                place.form == MentionForm::Link || shortfalls.contains_key(&*place.path)
            });
        }
        let dependent = |place: &'a Mention| Dependent {
            place,
            message: self.why_in_the_way(place, shortfalls.get(&*place.path)),
        };
        Ok(places.into_iter().map(dependent).collect())
    }

    fn why_in_the_way(self, obstacle: &Mention, shortfall: Option<&Shortfall>) -> Message {
        let name = &obstacle.name;
        let is = if obstacle.need == Need::Certain {
            "is still"
        } else {
            "may still be"
        };
        if let Some(shortfall) = shortfall.filter(|_| obstacle.specification.is_some()) {
            return Message::new(format!("{name} {is} needed, and {shortfall}")).help(
                "keep the package, or change the dependencies so that the master's ebuilds satisfy them",
            );
        }
        let problem = match (self, &obstacle.form) {
            (_, MentionForm::Link) => format!("a symbolic link points into {name}"),
            (Self::Unknown, _) => {
                return Message::new(format!(
                    "other files refer to {name}, and a missing master may also have this package"
                ))
                .help("pass --master PATH");
            }
            (_, MentionForm::Unreadable(cause)) => {
                format!("{name} appears in a file that cannot be parsed: {cause}")
            }
            (_, MentionForm::UnknownForm) => {
                format!(
                    "{name} may still be needed, because the code mentions it in a form that \
                     glepfix does not understand"
                )
            }

            (_, MentionForm::Built) => format!("{name} {is} needed through variables or an eclass"),
            _ => format!("{name} {is} needed"),
        };
        Message::new(problem).help("remove these references first")
    }
}
