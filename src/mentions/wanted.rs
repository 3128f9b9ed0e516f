//! The packages that are searched for.

use std::collections::BTreeSet;

use anyhow::Result;
use bstr::ByteSlice;
use foldhash::{HashMap, HashSet};
use regex::bytes::Regex;

use crate::syntax::references::{self, NamePattern};

pub(super) struct WantedNames<'a> {
    names: BTreeSet<&'a str>,
    categories: HashSet<&'a str>,
    by_bare_name: HashMap<&'a str, Vec<&'a str>>,
    /// These three regexes have false positives, but rule most files out quickly.
    pub(super) whole_name: Regex,
    bare_name: Regex,
    pub(super) built_name: Regex,
}

impl<'a> WantedNames<'a> {
    pub(super) fn new(names: &'a [String]) -> Result<Self> {
        let mut categories = HashSet::default();
        let mut by_bare_name = HashMap::<&str, Vec<&str>>::default();
        for name in names {
            let (category, package) = name.split_once('/').unwrap_or_default();
            categories.insert(category);
            by_bare_name.entry(package).or_default().push(name);
        }
        let names: BTreeSet<&str> = names.iter().map(String::as_str).collect();
        Ok(Self {
            // In a shell pattern, the slash may be escaped.
            whole_name: Regex::new(&any_of(names.iter()).replace('/', r"\\?/"))?,
            bare_name: Regex::new(&any_of(by_bare_name.keys()))?,
            built_name: Regex::new(&format!(
                r#"(?-u)(?:{})/(?:\W|[\w+.-]*["']?[${{%])|CATEGORY\}}?/"#,
                any_of(categories.iter())
            ))?,
            names,
            categories,
            by_bare_name,
        })
    }

    pub(super) fn count(&self) -> usize {
        self.names.len()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// The wanted packages whose name without the category is `bare_name`.
    pub(super) fn named(&self, bare_name: &str) -> &[&'a str] {
        self.by_bare_name.get(bare_name).map_or(&[], Vec::as_slice)
    }

    pub(super) fn is_word_in(&self, content: &[u8]) -> bool {
        if !self.bare_name.is_match(content) {
            return false;
        }
        let text = content.to_str_lossy();
        references::bare_names(&text).any(|word| self.by_bare_name.contains_key(word.of(&text)))
    }

    /// The wanted packages that `pattern`, a name built from variables, could expand to.
    pub(super) fn matching<'b>(
        &'b self,
        pattern: &'b NamePattern,
    ) -> impl Iterator<Item = &'a str> + 'b {
        let whole = pattern.name();
        let is_open = whole.is_none() && self.may_have_category(pattern.category);
        let others = self
            .names
            .iter()
            .take_while(move |_| is_open)
            .filter(|name| pattern.could_be(name));
        whole
            .and_then(|name| self.names.get(name.as_str()))
            .into_iter()
            .chain(others)
            .copied()
    }

    /// `None` stands for any category.
    pub(super) fn may_have_category(&self, category: Option<&str>) -> bool {
        category.is_none_or(|category| self.categories.contains(category))
    }
}

fn any_of<'a>(words: impl Iterator<Item = &'a &'a str>) -> String {
    words
        .map(|word| regex::escape(word))
        .collect::<Vec<_>>()
        .join("|")
}
