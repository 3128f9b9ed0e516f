//! Which flags a package may have. A flag is reported as unused only if it is not among them.

use std::cell::OnceCell;

use foldhash::HashSet;

use crate::facts::ebuilds::Ebuild;
use crate::facts::flags::global::GlobalFlags;
use crate::facts::{DeclaredFacts, FactsError};
use crate::syntax::ebuild::{Eclass, TextWord, code_words};

/// With more eclasses than this, merging their words once costs less than asking each eclass about
/// every flag.
const MAX_ECLASSES_ASKED_IN_TURN: usize = 50;

/// What the package's ebuilds, all together, may have in `IUSE`.
pub(crate) struct Usage<'a> {
    ebuilds: &'a [Ebuild],
    pub(crate) known: HashSet<&'a str>,
    /// The flags that the eclasses may add.
    possible: HashSet<&'a str>,
    /// The flags that the eclasses build from unsure parts, with a gap for each such part.
    patterns: HashSet<TextWord<'a>>,
    eclasses: Vec<&'a Eclass>,
    /// The words of the ebuilds that inherit something.
    words: OnceCell<HashSet<&'a str>>,
    eclass_words: OnceCell<HashSet<&'a str>>,
}

impl<'a> Usage<'a> {
    /// `None` if no flag can be ruled out.
    pub(crate) fn of(ebuilds: &'a [Ebuild]) -> Option<Self> {
        let mut usage = Self {
            ebuilds,
            known: HashSet::default(),
            possible: HashSet::default(),
            patterns: HashSet::default(),
            eclasses: Vec::new(),
            words: OnceCell::new(),
            eclass_words: OnceCell::new(),
        };
        let mut seen = HashSet::default();
        for Ebuild { values, .. } in ebuilds {
            if values.own_flags.known().is_none() || values.has_unread_eclass {
                return None;
            }
            usage.known.extend(values.known_flags());
            for word in values.possible_flags.words() {
                match word.known() {
                    Some(flag) => usage.possible.insert(flag),
                    None => usage.patterns.insert(word),
                };
            }
            usage.eclasses.extend(
                values
                    .eclasses
                    .iter()
                    .map(AsRef::as_ref)
                    .filter(|eclass| seen.insert(&eclass.name)),
            );
        }
        (!ebuilds.is_empty()).then_some(usage)
    }

    /// Whether a missing master may have a `USE_EXPAND` from which an eclass makes the flag.
    pub(crate) fn may_expand_to(&self, flag: &str) -> bool {
        !self.eclasses.is_empty() && flag.contains('_')
    }

    pub(crate) fn may_have(&self, flag: &str, global_flags: &GlobalFlags) -> bool {
        if self.known.contains(flag)
            || self.possible.contains(flag)
            || self.patterns.iter().any(|word| word.could_be(flag))
        {
            return true;
        }
        if self.eclasses.is_empty() {
            return false;
        }
        let in_eclass = |word: &str| self.is_in_eclass(word);
        let in_ebuild = |word: &str| self.words().contains(word);
        // An eclass may build the flag by joining its own prefix or suffix to a word from the ebuild.
        let is_built = flag.match_indices(['_', '-']).any(|(at, _)| {
            in_eclass(&flag[..=at]) || (in_eclass(&flag[at..]) && in_ebuild(&flag[..at]))
        });
        is_built
            || in_eclass(flag)
            || in_ebuild(flag)
            || global_flags.expanded_variable(flag).is_some()
    }

    /// Whether the package certainly lacks `flag`, so that a profile line that sets the flag for it has no effect.
    pub(crate) fn surely_lacks(
        &self,
        flag: &str,
        facts: DeclaredFacts,
    ) -> Result<bool, FactsError> {
        Ok(!self.may_have(flag, facts.global_flags()?) && !facts.implicit_flags()?.contains(flag))
    }

    fn is_in_eclass(&self, word: &str) -> bool {
        let mut sets = self.eclasses.iter().map(|eclass| eclass.words());
        if self.eclasses.len() <= MAX_ECLASSES_ASKED_IN_TURN {
            return sets.any(|words| words.contains(word));
        }
        self.eclass_words
            .get_or_init(|| sets.flatten().map(String::as_str).collect())
            .contains(word)
    }

    fn words(&self) -> &HashSet<&'a str> {
        self.words.get_or_init(|| {
            let mut words = HashSet::default();
            for ebuild in self
                .ebuilds
                .iter()
                .filter(|ebuild| !ebuild.values.eclasses.is_empty())
            {
                words.extend(code_words(&ebuild.source));
            }
            words
        })
    }
}
