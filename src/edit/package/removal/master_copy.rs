//! Whether a master's ebuilds can take the place of the repository's own for a dependent.

use std::fmt;

use crate::facts::ebuilds::Ebuild;
use crate::syntax::atom::{Atom, flag_dependencies};
use crate::syntax::references::without_flags;

/// The two sets of ebuilds of a package that is about to be removed.
pub(super) struct MasterCopy {
    pub(super) own: Vec<Ebuild>,
    pub(super) of_masters: Vec<Ebuild>,
}

/// What is known of one dependency on the package.
struct Requirement<'a> {
    atom: Option<Atom<'a>>,
    /// The flags that the dependency needs. `None` if they are unknown, so that any flag may be needed.
    flags: Option<Vec<&'a str>>,
}

/// Why a master's ebuild may not satisfy a dependent. The variants are ordered from the worst match to the closest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shortfall {
    VersionOrSlot,
    Keywords,
    UnknownFlags,
    Flag(String),
}

impl fmt::Display for Shortfall {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::VersionOrSlot => {
                write!(
                    out,
                    "the master's package may not have the required version and slot"
                )
            }
            Self::Keywords => write!(
                out,
                "the master's package may not be keyworded for the same architectures"
            ),
            Self::UnknownFlags => write!(
                out,
                "the master's ebuild may not have the USE flags that your ebuild gets from eclasses"
            ),
            Self::Flag(flag) => write!(
                out,
                "the master's ebuild may not have the USE flag `{flag}`"
            ),
        }
    }
}

impl MasterCopy {
    /// `None` if, for each ebuild in `own` that may satisfy the dependent, a master's ebuild certainly satisfies it.
    /// `specifications` are all of the dependent's atoms for the package, since two atoms may form a range. An atom is
    /// `None` if only the package's name is known.
    pub(super) fn shortfall(&self, specifications: &[Option<&str>]) -> Option<Shortfall> {
        let requirements: Vec<Requirement> = specifications
            .iter()
            .map(|&text| Requirement::of(text))
            .collect();
        self.own.iter().find_map(|own| {
            let met = requirements
                .iter()
                .filter(|requirement| own.may_match(requirement.atom));
            met.clone().next()?;
            let mut closest = Shortfall::VersionOrSlot;
            for other in &self.of_masters {
                let shortfall = met
                    .clone()
                    .filter_map(|requirement| requirement.shortfall(own, other))
                    .min()?;
                closest = closest.max(shortfall);
            }
            Some(closest)
        })
    }
}

impl<'a> Requirement<'a> {
    fn of(specification: Option<&'a str>) -> Self {
        Self {
            atom: specification.and_then(|text| Atom::parse(without_flags(text)).ok()),
            flags: specification.and_then(needed_flags),
        }
    }

    fn shortfall(&self, own: &Ebuild, other: &Ebuild) -> Option<Shortfall> {
        let has_version_and_slot = match &self.atom {
            Some(atom) => other.matches(atom) == Some(true),
            None => {
                other.version == own.version && other.values.known_slot() == own.values.known_slot()
            }
        };
        if !has_version_and_slot {
            return Some(Shortfall::VersionOrSlot);
        }
        if !keeps_keywords(own, other) {
            return Some(Shortfall::Keywords);
        }
        let has =
            |ebuild: &Ebuild, flag: &str| ebuild.values.known_flags().any(|known| known == flag);
        let are_all_known = own.values.are_all_flags_known();
        let mut flags = self
            .flags
            .clone()
            .unwrap_or_else(|| own.values.known_flags().collect());
        flags.retain(|flag| !has(other, flag) && (has(own, flag) || !are_all_known));
        match flags.first() {
            Some(&flag) => Some(Shortfall::Flag(flag.into())),
            None if self.flags.is_none() && !are_all_known => Some(Shortfall::UnknownFlags),
            None => None,
        }
    }
}

/// The flags that an ebuild must have for a dependency. `None` if variables give some of them.
fn needed_flags(specification: &str) -> Option<Vec<&str>> {
    let mut needed = Vec::new();
    for dependency in flag_dependencies(specification) {
        let dependency = dependency?;
        if !dependency.holds_without_flag {
            needed.push(dependency.flag);
        }
    }
    Some(needed)
}

/// Whether `other` can be installed on one of the architectures of `own`.
fn keeps_keywords(own: &Ebuild, other: &Ebuild) -> bool {
    let [own, other] = [own, other].map(|ebuild| &ebuild.values.keywords);
    let [ours, theirs] = [own, other].map(|keywords| {
        let allowed = keywords.known_words().filter(|word| !word.starts_with('-'));
        allowed
            .map(|word| word.trim_start_matches('~'))
            .collect::<Vec<_>>()
    });
    if ours.is_empty() {
        // Keywords that cannot be read could name any architecture.
        return own.known().is_some() || other.known().is_none() || !theirs.is_empty();
    }
    ours.iter()
        .any(|architecture| theirs.contains(architecture))
}
