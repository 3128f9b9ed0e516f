//! The licences that nothing uses after a removal.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use foldhash::HashSet;

use crate::messages::listed;
use crate::plan::RepoContext;
use crate::syntax::shell::lexer::Lexed;

/// The licences in the repository's `licenses` directory that the packages to be removed use.
pub(super) struct Licences<'a> {
    by_package: BTreeMap<&'a str, BTreeSet<String>>,
    is_used_by_others: BTreeMap<String, AtomicBool>,
}

fn is_licence_character(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"+_.-".contains(&byte)
}

impl<'a> Licences<'a> {
    pub(super) fn of(repo: &RepoContext, packages: &'a [String]) -> Result<Self> {
        let entries = repo.store.list(&repo.tree.root.join("licenses"))?;
        let own: HashSet<&str> = entries
            .iter()
            .filter_map(|entry| entry.name.to_str())
            .collect();
        let mut by_package = BTreeMap::<&str, BTreeSet<String>>::new();
        for package in packages.iter().filter(|_| !own.is_empty()) {
            let licences = by_package.entry(package).or_default();
            for ebuild in repo.facts.ebuilds(package)? {
                let lexed = Lexed::of(&ebuild.source);
                let settings = lexed
                    .words
                    .iter()
                    .map(|word| word.of(&ebuild.source))
                    .filter(|word| word.starts_with("LICENSE"));
                let words = settings.flat_map(|text| {
                    text.split(|character: char| {
                        !u8::try_from(character).is_ok_and(is_licence_character)
                    })
                });
                licences.extend(words.filter(|word| own.contains(word)).map(String::from));
            }
        }
        let is_used_by_others = by_package
            .values()
            .flatten()
            .map(|name| (name.clone(), AtomicBool::new(false)))
            .collect();
        Ok(Self {
            by_package,
            is_used_by_others,
        })
    }

    /// Call this with each file of the repository.
    pub(super) fn observe(&self, path: &Path, content: &[u8]) {
        let is_code = || {
            path.extension()
                .is_some_and(|ending| ending == "ebuild" || ending == "eclass")
        };
        let is_own = || {
            path.parent()
                .and_then(Path::to_str)
                .is_some_and(|package| self.by_package.contains_key(package))
        };
        for (name, is_used) in &self.is_used_by_others {
            let is_word = |at: usize| {
                let neighbours = content[..at]
                    .last()
                    .into_iter()
                    .chain(content.get(at + name.len()));
                !neighbours.copied().any(is_licence_character)
            };
            if !is_used.load(Ordering::Relaxed)
                && is_code()
                && memchr::memmem::find_iter(content, name).any(is_word)
                && !is_own()
            {
                is_used.store(true, Ordering::Relaxed);
            }
        }
    }

    /// A note that lists the licences which only the deleted packages used.
    pub(super) fn note(&self, is_deleted: &dyn Fn(&str) -> bool) -> Option<String> {
        let staying = self
            .by_package
            .iter()
            .filter(|(package, _)| !is_deleted(package));
        let still_used: HashSet<&String> = staying.flat_map(|(_, licences)| licences).collect();
        let unused = self.is_used_by_others.iter().filter(|(name, is_used)| {
            !is_used.load(Ordering::Relaxed) && !still_used.contains(name)
        });
        let paths: Vec<String> = unused.map(|(name, _)| format!("licenses/{name}")).collect();
        (!paths.is_empty()).then(|| format!("this repository no longer uses {}", listed(&paths)))
    }
}
