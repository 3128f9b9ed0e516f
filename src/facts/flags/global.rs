//! The USE flags that a repository and its masters describe for all packages.

use foldhash::{HashMap, HashSet};

use crate::facts::repositories::Repositories;
use crate::facts::sources::{ARCH_LIST, DESC_DIRECTORY, USE_DESC};
use crate::facts::{FactsError, Repository};
use crate::store::EntryKind;
use crate::syntax::conf::numbered_lines;
use crate::syntax::make_defaults::assigned_words;

#[derive(Default)]
pub(crate) struct GlobalFlags {
    /// The flags of `use.desc`, with their descriptions.
    descriptions: HashMap<String, String>,
    /// The flags of `desc/*.desc` and `arch.list`.
    others: HashSet<String>,
    /// The prefixes that `USE_EXPAND` makes, such as `l10n_`.
    prefixes: HashSet<String>,
}

pub(crate) struct Described<'a> {
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
}

/// The lines `name - text`, or just `name`.
pub(crate) fn described(file: &str) -> impl Iterator<Item = Described<'_>> {
    numbered_lines(file).filter_map(|(_, line)| {
        let name = line
            .split_whitespace()
            .next()
            .filter(|name| !name.starts_with('#'))?;
        let rest = line.trim()[name.len()..].trim_start();
        Some(Described {
            name,
            text: rest.strip_prefix('-').unwrap_or(rest).trim_start(),
        })
    })
}

impl GlobalFlags {
    pub(in crate::facts) fn load(repositories: Repositories) -> Result<Self, FactsError> {
        let mut flags = Self::default();
        for repository in repositories.all() {
            for Described { name, text } in described(&repository.read_text(USE_DESC)?) {
                flags
                    .descriptions
                    .entry(name.into())
                    .or_insert_with(|| text.into());
            }
            flags
                .others
                .extend(described(&repository.read_text(ARCH_LIST)?).map(|arch| arch.name.into()));
            flags.add_expanded(repository)?;
        }
        Ok(flags)
    }

    fn add_expanded(&mut self, repository: &Repository) -> Result<(), FactsError> {
        for entry in repository.list(DESC_DIRECTORY)? {
            let Some(variable) = entry
                .name
                .to_str()
                .and_then(|name| name.strip_suffix(".desc"))
            else {
                continue;
            };
            if entry.kind == EntryKind::Directory || variable.starts_with('.') {
                continue;
            }
            let file = repository.read_text(format!("{DESC_DIRECTORY}/{variable}.desc"))?;
            self.others
                .extend(described(&file).map(|value| format!("{variable}_{}", value.name)));
            self.prefixes.insert(format!("{variable}_"));
        }
        for assigned in assigned_words(&repository.read_text("profiles/base/make.defaults")?) {
            if assigned.variable == "USE_EXPAND" {
                self.prefixes
                    .insert(assigned.word.to_ascii_lowercase() + "_");
            }
        }
        Ok(())
    }

    /// The flag's description in `use.desc`.
    pub(crate) fn description(&self, flag: &str) -> Option<&str> {
        self.descriptions.get(flag).map(String::as_str)
    }

    pub(crate) fn describes(&self, flag: &str) -> bool {
        self.descriptions.contains_key(flag) || self.others.contains(flag)
    }

    /// The `USE_EXPAND` variable, in lower case, of which the flag is a value.
    pub(crate) fn expanded_variable<'a>(&self, flag: &'a str) -> Option<&'a str> {
        let (end, _) = flag
            .rmatch_indices('_')
            .find(|&(at, _)| self.prefixes.contains(&flag[..=at]))?;
        Some(&flag[..end])
    }
}
