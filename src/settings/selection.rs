//! Rule names and prefixes.

use std::str::FromStr;

use crate::messages::suggest;
use crate::rules::{self, Rule};

const ALL: &str = "all";

/// A rule's name, a prefix of rule names such as `mask`, or `all`.
#[derive(Debug, Clone)]
pub(crate) struct Selector(String);

impl Selector {
    pub(crate) fn matches(&self, rule: &Rule) -> bool {
        self.is_all()
            || rule
                .name
                .strip_prefix(&self.0)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    }

    pub(crate) fn is_all(&self) -> bool {
        self.0 == ALL
    }

    pub(crate) fn rules(&self) -> impl Iterator<Item = &'static Rule> {
        rules::all().filter(|rule| self.matches(rule))
    }

    /// A full name outranks a prefix, and a prefix outranks `all`.
    pub(crate) fn precision(&self) -> usize {
        if self.is_all() { 0 } else { self.0.len() }
    }
}

impl FromStr for Selector {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let selector = Self(text.trim().trim_end_matches('-').into());
        if selector.rules().next().is_some() {
            return Ok(selector);
        }
        if text == "manifest" {
            return Err(
                "`manifest` is not a rule; a `manifest` error means that glepfix cannot update a Manifest. To \
                 remove a signature, pass --unsafe-fixes=manifest. To skip Manifests, pass --no-manifest"
                    .into(),
            );
        }
        let names = rules::all().map(|rule| rule.name);
        let holder = names
            .clone()
            .find(|name| text.len() > 2 && name.contains(text));
        let fallback = holder.map_or("run `glepfix rules` to list the rules".into(), |name| {
            format!("did you mean `{name}`?")
        });
        let advice = suggest::advice(
            text,
            names
                .clone()
                .chain(names.filter_map(|name| name.split('-').next()))
                .chain([ALL]),
            &fallback,
        );
        Err(format!("there is no rule `{text}`; {advice}"))
    }
}

/// The precision of the most precise selector that matches.
pub(super) fn best_match(selectors: &[Selector], rule: &Rule) -> Option<usize> {
    selectors
        .iter()
        .filter(|selector| selector.matches(rule))
        .map(Selector::precision)
        .max()
}
