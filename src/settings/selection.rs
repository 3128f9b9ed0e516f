//! Rule names and prefixes, and how layers of them combine.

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
            return Err("`manifest` is no rule; --no-manifest leaves Manifests alone".into());
        }
        let names = rules::all().map(|rule| rule.name);
        let holder = names
            .clone()
            .find(|name| text.len() > 2 && name.contains(text));
        let fallback = holder.map_or("`glepfix rules` lists them".into(), |name| {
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

/// What the config file, or the command line, says about which rules run.
pub(crate) struct Layer<'a> {
    pub select: Option<&'a [Selector]>,
    pub extend_select: &'a [Selector],
    pub ignore: &'a [Selector],
}

/// Later layers override earlier layers. Within a layer, the more precise selector wins, and `ignore` wins a tie.
pub(crate) fn is_selected(rule: &Rule, is_default: bool, layers: &[Layer]) -> bool {
    let mut is_on = is_default;
    for layer in layers {
        let selected = best_match(layer.select.unwrap_or_default(), rule)
            .max(best_match(layer.extend_select, rule));
        let ignored = best_match(layer.ignore, rule);
        if selected.is_some() || ignored.is_some() {
            is_on = selected > ignored;
        } else if layer.select.is_some() {
            is_on = false;
        }
    }
    is_on
}

/// The precision of the most precise selector that matches.
fn best_match(selectors: &[Selector], rule: &Rule) -> Option<usize> {
    selectors
        .iter()
        .filter(|selector| selector.matches(rule))
        .map(Selector::precision)
        .max()
}
