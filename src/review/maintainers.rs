//! What a change means for those who get a package's bugs.

use std::collections::BTreeSet;

use super::document::PlainElement;
use super::rows::{Effect, RowKind, take_pairs};
use super::statements::Statements;
use crate::facts::herds::Herds;
use crate::facts::tables::{self, HerdOutcome};
use crate::syntax::address::normalize_name;
use crate::syntax::maintainer::{MAINTAINER_NEEDED, is_placeholder_herd};

/// A maintainer or a herd.
#[derive(Clone)]
struct Listed<'a> {
    /// The address, or the herd's name, in lower case.
    key: String,
    element: &'a PlainElement,
}

/// Those of one file, in order.
#[derive(Default)]
struct Responsibles<'a> {
    maintainers: Vec<Listed<'a>>,
    herds: Vec<Listed<'a>>,
    /// What stands for nobody.
    placeholders: Vec<String>,
}

pub(super) fn is_maintainer_or_herd(element: &PlainElement) -> bool {
    element.is_known && matches!(element.name.as_str(), "maintainer" | "herd")
}

impl<'a> Responsibles<'a> {
    fn of(root: &'a PlainElement) -> Self {
        let mut all = Self::default();
        for element in root.named("maintainer") {
            let addresses: Vec<String> = element
                .named("email")
                .map(|email| normalize_name(&email.words).into())
                .collect();
            if addresses.is_empty() {
                all.placeholders
                    .push("a maintainer without an address".into());
            }
            for key in addresses {
                if key == MAINTAINER_NEEDED {
                    all.placeholders.push(key);
                } else {
                    all.maintainers.push(Listed { key, element });
                }
            }
        }
        for element in root.named("herd") {
            let key = normalize_name(&element.words).into_owned();
            if is_placeholder_herd(&key) {
                all.placeholders.push(format!("<herd>{key}</herd>"));
            } else {
                all.herds.push(Listed { key, element });
            }
        }
        all
    }

    fn addresses(&self) -> Vec<String> {
        self.maintainers
            .iter()
            .map(|listed| listed.key.clone())
            .collect()
    }

    /// Maintainers outrank herds.
    fn assignee(&self) -> Option<&Listed<'a>> {
        self.maintainers.first().or(self.herds.first())
    }
}

/// The addresses that may stand for a herd, the likeliest first.
fn addresses_of(herd: &str, lists: &[&Herds]) -> Vec<String> {
    let mut addresses: Vec<String> = lists
        .iter()
        .filter_map(|list| list.get(herd)?.email.as_deref())
        .map(|email| normalize_name(email).into())
        .collect();
    if let Some(HerdOutcome::Project(email)) = tables::herd(herd) {
        addresses.push(email.into());
    }
    addresses.extend([herd.into(), format!("{herd}@gentoo.org")]);
    addresses
}

fn change_of_assignee(
    before: &Responsibles,
    after: &Responsibles,
    lists: &[&Herds],
) -> Option<Effect> {
    let one = before.assignee()?;
    let Some(other) = after.assignee() else {
        return Some(RowKind::Orphaned.alone());
    };
    let stands_for = |herd: &Listed, address: &Listed| {
        herd.element.name == "herd" && addresses_of(&herd.key, lists).contains(&address.key)
    };
    let is_same = one.key == other.key || stands_for(one, other) || stands_for(other, one);
    (!is_same).then(|| RowKind::Assignee.changed(&one.key, &other.key))
}

/// `lists` are the `herds.xml` of both sides.
pub(super) fn compare(
    before: &PlainElement,
    after: &PlainElement,
    lists: &[&Herds],
    effects: &mut Vec<Effect>,
) {
    let (mut old, mut new) = (Responsibles::of(before), Responsibles::of(after));
    effects.extend(change_of_assignee(&old, &new, lists));
    let (old_addresses, new_addresses) = (old.addresses(), new.addresses());
    if has_new_order(&old_addresses, &new_addresses) {
        effects.push(RowKind::Other.altered("the order of the maintainers"));
    }
    compare_those_who_stay(&mut old, &mut new, effects);

    // Only those are left that one side has and the other lacks.
    let was_listed = BTreeSet::from_iter(old_addresses);
    let is_listed = BTreeSet::from_iter(new_addresses);
    let mut successors = BTreeSet::new();
    for Listed { key: herd, .. } in &old.herds {
        let mut candidates = addresses_of(herd, lists);
        candidates.retain(|address| is_listed.contains(address));
        let newcomer = candidates
            .iter()
            .find(|address| !was_listed.contains(*address));
        if let Some(address) = newcomer.or(candidates.first()) {
            effects.push(RowKind::HerdConverted.changed(herd, address));
            successors.insert(address.clone());
        } else {
            effects.push(RowKind::HerdRemoved.went(herd));
        }
    }
    for Listed { key: herd, .. } in &new.herds {
        effects.push(RowKind::Other.came(format!("<herd>{herd}</herd>")));
    }
    for Listed { key, .. } in &old.maintainers {
        if is_listed.contains(key) {
            effects.push(RowKind::Other.went("a repeat of a maintainer"));
        } else {
            effects.push(RowKind::MaintainerRemoved.went(key));
        }
    }
    new.maintainers
        .retain(|listed| !successors.contains(&listed.key));
    for Listed { key, .. } in &new.maintainers {
        if was_listed.contains(key) {
            effects.push(RowKind::Other.came("a repeat of a maintainer"));
        } else {
            effects.push(RowKind::MaintainerAdded.came(key));
        }
    }
    for what in old.placeholders {
        effects.push(RowKind::Other.went(what));
    }
    for what in new.placeholders {
        effects.push(RowKind::Other.came(what));
    }
}

/// Whether those who are on both sides stand in another order. The new first one has a row of their own.
fn has_new_order(before: &[String], after: &[String]) -> bool {
    let was_listed = BTreeSet::from_iter(before);
    let is_listed = BTreeSet::from_iter(after);
    let counts = |address: &&String| {
        was_listed.contains(address)
            && is_listed.contains(address)
            && after.first() != Some(address)
    };
    let has_repeats = before.len() != was_listed.len();
    !has_repeats && before.iter().filter(counts).ne(after.iter().filter(counts))
}

/// Takes those who are on both sides out of the two lists.
fn compare_those_who_stay<'a>(
    old: &mut Responsibles<'a>,
    new: &mut Responsibles<'a>,
    effects: &mut Vec<Effect>,
) {
    let key = |listed: &Listed| listed.key.clone();
    let key_and_versions = |listed: &Listed| {
        let versions = listed.element.attribute("restrict").map(String::from);
        (key(listed), versions)
    };
    let mut pairs = take_pairs(&mut old.maintainers, &mut new.maintainers, key_and_versions);
    pairs.extend(take_pairs(&mut old.maintainers, &mut new.maintainers, key));
    pairs.extend(take_pairs(&mut old.herds, &mut new.herds, key));
    for (one, other) in pairs {
        compare_one(&one, &other, effects);
    }
    take_pairs(&mut old.placeholders, &mut new.placeholders, String::clone);
}

/// Compares what the two sides say about the same maintainer or herd.
fn compare_one(before: &Listed, after: &Listed, effects: &mut Vec<Effect>) {
    let [old_type, new_type] = [before, after].map(|listed| listed.element.attribute("type"));
    let typed = match new_type {
        _ if old_type == new_type => None,
        Some("project") => Some(RowKind::TypedProject),
        Some("person") => Some(RowKind::TypedPerson),
        _ => None,
    };
    if let Some(kind) = typed {
        effects.push(Effect {
            before: old_type.map(String::from),
            ..kind.came(&after.key)
        });
    }
    let [old, new] = [before.element, after.element].map(|element| {
        let mut statements = Statements::default();
        statements.add_own_parts(element, if typed.is_some() { &["type"] } else { &[] });
        for child in &element.children {
            statements.add_element(element, child);
        }
        statements
    });
    old.compare(new, effects);
}
