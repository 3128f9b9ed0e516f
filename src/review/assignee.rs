//! Who gets a package's bugs on each side, for all of its versions or for some.

use std::collections::{BTreeMap, BTreeSet};

use super::responsibles::{Listed, Responsibles, addresses_of};
use super::rows::{Effect, RowKind};
use super::surroundings::Surroundings;
use crate::syntax::atom::Atom;
use crate::syntax::version;

/// For each of `versions`, the first maintainer or herd whose `restrict` admits it. Maintainers outrank herds.
fn assignees<'a>(
    side: &'a Responsibles,
    versions: &[version::Version],
) -> Vec<Option<&'a Listed<'a>>> {
    let mut assignees = vec![None; versions.len()];
    let mut unassigned: BTreeSet<usize> = (0..versions.len()).collect();
    for listed in side.in_order() {
        let restriction = listed
            .element
            .attribute("restrict")
            .and_then(|text| Atom::parse(text).ok());
        let covered = restriction.map_or(0..versions.len(), |atom| atom.admitted(versions));
        while let Some(&index) = unassigned
            .range(covered.start..)
            .next()
            .filter(|&&index| index < covered.end)
        {
            assignees[index] = Some(listed);
            unassigned.remove(&index);
        }
    }
    assignees
}

pub(super) fn changes(
    before: &Responsibles,
    after: &Responsibles,
    surroundings: &Surroundings,
) -> Vec<Effect> {
    let Some(first_before) = before.in_order().next() else {
        return Vec::new();
    };
    let Some(first_after) = after.in_order().next() else {
        return vec![RowKind::Orphaned.alone()];
    };
    let stands_for = |herd: &Listed, address: &Listed| {
        herd.element.name == "herd"
            && addresses_of(&herd.key, surroundings.herds).contains(&address.key)
    };
    let change = |old: &Listed, new: Option<&Listed>| match new {
        Some(new) if old.key == new.key || stands_for(old, new) || stands_for(new, old) => None,
        Some(new) => Some(RowKind::Assignee.changed(&old.key, &new.key)),
        None => Some(RowKind::Assignee.went(&old.key)),
    };
    let versions = version::sorted(&surroundings.versions);
    if versions.is_empty() {
        return Vec::from_iter(change(first_before, Some(first_after)));
    }

    let mut versions_by_change = BTreeMap::<Effect, Vec<&str>>::new();
    let pairs = std::iter::zip(assignees(before, &versions), assignees(after, &versions));
    for (version, (old, new)) in std::iter::zip(&versions, pairs) {
        if let Some(effect) = old.and_then(|old| change(old, new)) {
            versions_by_change
                .entry(effect)
                .or_default()
                .push(version.as_str());
        }
    }
    let with_versions = |(effect, some): (Effect, Vec<&str>)| {
        if some.len() == versions.len() {
            return effect;
        }
        effect.about(format!("version {}", some.join(", ")))
    };
    versions_by_change.into_iter().map(with_versions).collect()
}
