//! Which of the places that name a package forbid its removal, and why.

use anyhow::Result;

use crate::facts::Facts;
use crate::query::mentions::{Mention, MentionForm, Need};
use crate::syntax::atom::Atom;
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

    /// `places` are outside the package, and in no last rites of it.
    pub(super) fn obstacles<'a>(
        self,
        facts: &Facts,
        package: &str,
        mut places: Vec<&'a Mention>,
    ) -> Result<Vec<&'a Mention>> {
        let is_link = |place: &Mention| place.form == MentionForm::Link;
        match self {
            Self::Nothing => places.retain(|place| place.need != Need::None),
            Self::Moved => places.retain(|place| is_link(place)),
            Self::Unknown => {}
            Self::InMaster => {
                let (ours, theirs) = (facts.ebuilds(package)?, facts.master_ebuilds(package)?);
                let lacks_version = ours
                    .iter()
                    .any(|own| theirs.iter().all(|other| other.version != own.version));
                let needs_ours = |place: &Mention| match place
                    .specification
                    .as_deref()
                    .and_then(|text| Atom::parse(text).ok())
                {
                    Some(atom) => {
                        ours.iter()
                            .any(|ebuild| ebuild.matches(&atom) != Some(false))
                            && theirs
                                .iter()
                                .all(|ebuild| ebuild.matches(&atom) != Some(true))
                    }
                    None => lacks_version,
                };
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
            (Self::InMaster, _) => format!("{name} {is} needed in a version that no master has"),
            (_, MentionForm::Built) => format!("{name} {is} needed through variables or an eclass"),
            _ => format!("{name} {is} needed"),
        };
        Message::new(problem).help("change those places first")
    }
}
