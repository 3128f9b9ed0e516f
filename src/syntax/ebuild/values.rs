//! The values of an ebuild that rules ask about.

use std::sync::Arc;

use super::eclass::Eclass;
use super::text::{self, Text};

#[derive(Default)]
pub(crate) struct Values {
    pub(crate) description: Text,
    pub(crate) homepage: Text,
    pub(crate) src_uri: Text,
    pub(crate) git_uri: Text,
    /// The slot, and after a `/` any subslot.
    pub(crate) slot: Text,
    pub(crate) keywords: Text,
    /// All the `*DEPEND` variables, joined. Empty if the values come from the cache, since dependencies are long and
    /// seldom needed: use [`cache::CacheEntry::dependencies`] then.
    pub(crate) dependencies: Text,
    /// The dependencies that the eclasses add. The cache does not separate them from the ebuild's own.
    pub(crate) eclass_dependencies: Text,
    /// The flags that the ebuild itself puts into `IUSE`. If the values come from the cache, this is the whole of
    /// `IUSE`.
    pub(crate) own_flags: Text,
    /// The flags that the ebuild's eclasses add.
    pub(crate) eclass_flags: Text,
    /// The eclasses that may be inherited, directly or not. The list is empty if the values come
    /// from the cache.
    pub(crate) eclasses: Vec<Arc<Eclass>>,
    /// Whether an eclass could not be read, so that `eclasses` may lack some.
    pub(crate) has_unread_eclass: bool,
    /// Further flags that the eclasses may add. A gap in a flag matches any text.
    pub(crate) possible_flags: Text,
}

impl Values {
    pub(crate) fn unsure() -> Self {
        Self {
            description: Text::unsure(),
            homepage: Text::unsure(),
            src_uri: Text::unsure(),
            git_uri: Text::unsure(),
            slot: Text::unsure(),
            keywords: Text::unsure(),
            dependencies: Text::unsure(),
            own_flags: Text::unsure(),
            has_unread_eclass: true,
            ..Self::default()
        }
    }

    /// About how many bytes the values take.
    pub(crate) fn size(&self) -> usize {
        let texts = [
            &self.description,
            &self.homepage,
            &self.src_uri,
            &self.git_uri,
            &self.slot,
            &self.keywords,
            &self.dependencies,
            &self.eclass_dependencies,
            &self.own_flags,
            &self.eclass_flags,
            &self.possible_flags,
        ];
        texts.iter().map(|text| text.0.len()).sum()
    }

    /// The slot without its subslot, if that part is known.
    pub(crate) fn known_slot(&self) -> Option<&str> {
        let slot = self.slot.0.split('/').next()?;
        text::known(slot)
            .map(str::trim)
            .filter(|slot| !slot.is_empty())
    }

    /// Whether the ebuild's slot is `wanted`, which may include a subslot. `None` if that is not known.
    pub(crate) fn has_slot(&self, wanted: &str) -> Option<bool> {
        let Some((slot, subslot)) = wanted.split_once('/') else {
            return Some(self.known_slot()? == wanted);
        };
        let own = self.slot.known()?.trim();
        Some(own.split_once('/').unwrap_or((own, own)) == (slot, subslot))
    }

    /// Whether [`Self::known_flags`] is the whole of `IUSE`.
    pub(crate) fn are_all_flags_known(&self) -> bool {
        self.own_flags.known().is_some()
            && self.eclass_flags.known().is_some()
            && self.possible_flags.words().next().is_none()
    }

    /// The flags that are certainly in `IUSE`, without their `+` or `-`.
    pub(crate) fn known_flags(&self) -> impl Iterator<Item = &str> {
        let words = self
            .own_flags
            .known_words()
            .chain(self.eclass_flags.known_words());
        words.map(|word| word.trim_start_matches(['+', '-']))
    }
}

pub(super) const DEPENDENCY_VARIABLES: [&str; 5] =
    ["BDEPEND", "DEPEND", "IDEPEND", "PDEPEND", "RDEPEND"];
