//! What a change means for a package's maintainers and herds.

use std::collections::BTreeSet;

use super::assignee;
use super::document::PlainElement;
use super::responsibles::{Listed, Responsibles, addresses_of};
use super::rows::{Effect, RowKind, take_pairs};
use super::statements::Statements;
use super::surroundings::Surroundings;

pub(super) fn compare(
    before: &PlainElement,
    after: &PlainElement,
    surroundings: &Surroundings,
    effects: &mut Vec<Effect>,
) {
    let (mut old, mut new) = (Responsibles::of(before), Responsibles::of(after));
    effects.extend(assignee::changes(&old, &new, surroundings));
    let (old_addresses, new_addresses) = (old.addresses(), new.addresses());
    if has_new_order(&old_addresses, &new_addresses) {
        effects.push(RowKind::Other.changed_text(
            "the order of the maintainers",
            &old_addresses.join(", "),
            &new_addresses.join(", "),
        ));
    }
    compare_those_who_stay(&mut old, &mut new, effects);

    // `old` and `new` now contain only the entries that the other side lacks.
    let was_listed = BTreeSet::from_iter(old_addresses);
    let is_listed = BTreeSet::from_iter(new_addresses);
    let mut successors = BTreeSet::new();
    for Listed { key: herd, .. } in &old.herds {
        let mut candidates = addresses_of(herd, surroundings.herds);
        candidates.retain(|address| is_listed.contains(address));
        let newcomer = candidates
            .iter()
            .find(|address| !was_listed.contains(*address));
        if let Some(address) = newcomer.or(candidates.first()) {
            effects.push(RowKind::HerdConverted.changed(herd, address).about(address));
            successors.insert(address.clone());
        } else {
            effects.push(RowKind::HerdRemoved.went(herd));
        }
    }
    for Listed { key: herd, .. } in &new.herds {
        effects.push(RowKind::MaintainerAdded.came(herd));
    }
    let second_copy = |address: &str| format!("a second copy of the maintainer {address}");
    for Listed { key, .. } in &old.maintainers {
        let effect = if is_listed.contains(key) {
            RowKind::Other.went(second_copy(key))
        } else {
            RowKind::MaintainerRemoved.went(key)
        };
        effects.push(effect.about(key));
    }
    for listed in &new.maintainers {
        Statements::default().compare(particulars(listed), effects);
    }
    new.maintainers
        .retain(|listed| !successors.contains(&listed.key));
    for Listed { key, .. } in &new.maintainers {
        let effect = if was_listed.contains(key) {
            RowKind::Other.came(second_copy(key))
        } else {
            RowKind::MaintainerAdded.came(key)
        };
        effects.push(effect.about(key));
    }
    for listed in &old.placeholders {
        effects.push(RowKind::Other.went(&listed.key));
        particulars(listed).compare(Statements::default(), effects);
    }
    for listed in &new.placeholders {
        effects.push(RowKind::Other.came(&listed.key));
        Statements::default().compare(particulars(listed), effects);
    }
}

/// The details of a `<maintainer>` other than address and name: a description, an invalid type, a restriction.
fn particulars<'a>(listed: &Listed<'a>) -> Statements<'a> {
    let element = listed.element;
    let mut statements = Statements::of_maintainer(&listed.key);
    if element.name == "maintainer" {
        let is_typed = matches!(element.attribute("type"), Some("person" | "project"));
        statements.add_own_parts(element, if is_typed { &["type"] } else { &[] });
        let is_identity = |child: &&PlainElement| matches!(child.name.as_str(), "email" | "name");
        for child in element.children.iter().filter(|child| !is_identity(child)) {
            statements.add_element(element, child);
        }
    }
    statements
}

/// Whether the addresses on both sides were reordered. The first of `after` is ignored: a new assignee has its own row.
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

/// Compares the maintainers, herds and placeholders that are on both sides, and removes them from `old` and `new`.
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
    pairs.extend(take_pairs(
        &mut old.placeholders,
        &mut new.placeholders,
        key,
    ));
    for (one, other) in pairs {
        compare_one(&one, &other, effects);
    }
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
            ..kind.came(&after.key).about(&after.key)
        });
    }
    let [old, new] = [before.element, after.element].map(|element| {
        let mut statements = Statements::of_maintainer(&after.key);
        statements.add_own_parts(element, if typed.is_some() { &["type"] } else { &[] });
        for child in &element.children {
            statements.add_element(element, child);
        }
        statements
    });
    old.compare(new, effects);
}
