//! The USE flags that every package has without listing them, in some profile.

use std::path::PathBuf;

use foldhash::HashSet;

use super::flags::described;
use super::store::EntryKind;
use super::{Facts, FactsError};

#[derive(Default)]
pub(crate) struct ImplicitFlags {
    names: HashSet<String>,
    /// The prefixes that `USE_EXPAND_IMPLICIT` makes, such as `elibc_`.
    prefixes: HashSet<String>,
}

/// The words of each assignment to a variable in a `make.defaults`. A value may span lines.
fn values<'a>(text: &'a str, variable: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(variable).skip(1).flat_map(|after| {
        let value = after.strip_prefix('=').unwrap_or_default();
        let words = match value.chars().next() {
            Some(quote @ ('"' | '\'')) => value.split(quote).nth(1),
            _ => value.lines().next(),
        };
        words.unwrap_or_default().split_whitespace()
    })
}

impl ImplicitFlags {
    pub(super) fn load(facts: &Facts) -> Result<Self, FactsError> {
        let mut flags = Self::default();
        for repository in facts.repositories() {
            let architectures = repository.read_text("profiles/arch.list")?;
            flags
                .names
                .extend(described(&architectures).map(|arch| arch.name.into()));
            let mut unlisted = vec![PathBuf::from("profiles")];
            while let Some(directory) = unlisted.pop() {
                for entry in repository.list(&directory)? {
                    let path = directory.join(&entry.name);
                    if entry.kind == EntryKind::Directory {
                        unlisted.push(path);
                    } else if entry.name == "make.defaults" {
                        flags.add(&repository.read_text(path)?);
                    }
                }
            }
        }
        Ok(flags)
    }

    fn add(&mut self, defaults: &str) {
        self.names
            .extend(values(defaults, "IUSE_IMPLICIT").map(String::from));
        self.prefixes.extend(
            values(defaults, "USE_EXPAND_IMPLICIT")
                .map(|variable| variable.to_ascii_lowercase() + "_"),
        );
    }

    pub(crate) fn contains(&self, flag: &str) -> bool {
        self.names.contains(flag)
            || flag
                .match_indices('_')
                .any(|(at, _)| self.prefixes.contains(&flag[..=at]))
    }
}
