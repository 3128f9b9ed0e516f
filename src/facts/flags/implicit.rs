//! The USE flags that at least one profile gives to every package, without an entry in `IUSE`.

use std::path::Path;

use foldhash::{HashMap, HashSet};

use super::global::described;
use crate::facts::FactsError;
use crate::facts::repositories::Repositories;
use crate::facts::sources::ARCH_LIST;
use crate::store::walk::files_below;
use crate::syntax::make_defaults::assigned_words;

#[derive(Default)]
pub(crate) struct ImplicitFlags {
    names: HashSet<String>,
    /// The prefixes that `USE_EXPAND_IMPLICIT` makes, such as `elibc_`.
    prefixes: HashSet<String>,
}

impl ImplicitFlags {
    pub(in crate::facts) fn load(repositories: Repositories) -> Result<Self, FactsError> {
        let mut flags = Self::default();
        let mut words = HashMap::<String, Vec<String>>::default();
        for repository in repositories.all() {
            let architectures = repository.read_text(ARCH_LIST)?;
            flags
                .names
                .extend(described(&architectures).map(|arch| arch.name.into()));
            let files = files_below(
                &*repository.store,
                &repository.root,
                Path::new("profiles"),
                &|_| false,
            )
            .map_err(|error| FactsError::Unreadable(error.to_string()))?;
            for path in files.iter().filter(|path| path.ends_with("make.defaults")) {
                for assigned in assigned_words(&repository.read_text(path)?) {
                    words
                        .entry(assigned.variable)
                        .or_default()
                        .push(assigned.word);
                }
            }
        }
        flags.add_profiles(&words);
        Ok(flags)
    }

    /// Adds the flags of PMS 11.1.1. `words` maps each variable to its values in all `make.defaults` files.
    fn add_profiles(&mut self, words: &HashMap<String, Vec<String>>) {
        let words_of = |variable: &str| words.get(variable).map_or(&[][..], Vec::as_slice);
        self.names.extend(words_of("IUSE_IMPLICIT").iter().cloned());
        let unprefixed: HashSet<&String> = words_of("USE_EXPAND_UNPREFIXED").iter().collect();
        let implicit: HashSet<&String> = words_of("USE_EXPAND_IMPLICIT").iter().collect();
        for variable in implicit {
            self.prefixes.insert(variable.to_ascii_lowercase() + "_");
            if unprefixed.contains(variable) {
                let values = words_of(&format!("USE_EXPAND_VALUES_{variable}"));
                self.names.extend(values.iter().cloned());
            }
        }
    }

    pub(crate) fn contains(&self, flag: &str) -> bool {
        self.names.contains(flag)
            || flag
                .match_indices('_')
                .any(|(at, _)| self.prefixes.contains(&flag[..=at]))
    }
}
