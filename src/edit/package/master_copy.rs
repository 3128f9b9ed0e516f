//! Whether a master's ebuilds can take the place of the repository's own for a dependent.

use crate::facts::ebuilds::Ebuild;
use crate::syntax::atom::{Atom, flag_dependencies};

/// The two sets of ebuilds of a package that is about to be removed.
pub(super) struct MasterCopy {
    pub(super) own: Vec<Ebuild>,
    pub(super) of_masters: Vec<Ebuild>,
}

/// How sure it is that an ebuild has keywords.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Keywords {
    None,
    Unsure,
    Some,
}

impl MasterCopy {
    /// Whether each own ebuild that may satisfy a dependency has a master's ebuild that surely does.
    /// `specification` is `None` if nothing but the package's name is known.
    pub(super) fn satisfies(&self, specification: Option<&str>) -> bool {
        let without_flags = specification.and_then(|text| text.split('[').next());
        let atom = without_flags.and_then(|text| Atom::parse(text).ok());
        let flags = specification.and_then(needed_flags);
        let replaces = |other: &Ebuild, own: &Ebuild| {
            let has_version_and_slot = match &atom {
                Some(atom) => other.matches(atom) == Some(true),
                None => {
                    other.version == own.version
                        && other.values.known_slot() == own.values.known_slot()
                }
            };
            has_version_and_slot
                && keywords(other) >= keywords(own)
                && keeps_flags(own, other, flags.as_deref())
        };
        self.own
            .iter()
            .filter(|own| atom.is_none_or(|atom| own.matches(&atom) != Some(false)))
            .all(|own| self.of_masters.iter().any(|other| replaces(other, own)))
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

/// Whether `other` surely has each of the `needed` flags that `own` may have. `None` stands for all flags.
fn keeps_flags(own: &Ebuild, other: &Ebuild, needed: Option<&[&str]>) -> bool {
    let has = |ebuild: &Ebuild, flag: &str| ebuild.values.known_flags().any(|known| known == flag);
    let are_all_known = own.values.are_all_flags_known();
    match needed {
        Some(flags) => flags
            .iter()
            .all(|flag| has(other, flag) || (are_all_known && !has(own, flag))),
        None => are_all_known && own.values.known_flags().all(|flag| has(other, flag)),
    }
}

fn keywords(ebuild: &Ebuild) -> Keywords {
    let keywords = &ebuild.values.keywords;
    if keywords.known_words().any(|word| !word.starts_with('-')) {
        Keywords::Some
    } else if keywords.known().is_some() {
        Keywords::None
    } else {
        Keywords::Unsure
    }
}
