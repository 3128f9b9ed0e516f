//! Which of the packages of a removal can be deleted, and in which order.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::dependents::{Afterlife, Dependent};
use crate::mentions::Mention;

/// A package that is to be removed.
pub(super) struct Leaving<'a> {
    pub(crate) name: &'a str,
    pub(crate) afterlife: Afterlife,
    /// The references to the package outside its own directory.
    pub(crate) places: Vec<&'a Mention>,
    pub(crate) obstacles: Vec<Dependent<'a>>,
}

/// The packages by name.
pub(super) type AllLeaving<'a> = BTreeMap<&'a str, Leaving<'a>>;

/// For each package, the packages in `leaving` that it needs, listed once per reference.
fn needs<'a>(leaving: &AllLeaving<'a>) -> BTreeMap<&'a str, Vec<&'a str>> {
    let mut needs = BTreeMap::<&str, Vec<&str>>::new();
    for package in leaving.values() {
        for Dependent { place, .. } in &package.obstacles {
            needs.entry(place.package()).or_default().push(package.name);
        }
    }
    needs
}

/// Takes out of `leaving` the packages that a remaining file needs, and then their dependencies, recursively.
pub(super) fn take_needed<'a>(leaving: &mut AllLeaving<'a>) -> Vec<Leaving<'a>> {
    let needs = needs(leaving);
    let mut pending = VecDeque::new();
    for package in leaving.values() {
        if package
            .obstacles
            .iter()
            .any(|dependent| !leaving.contains_key(dependent.place.package()))
        {
            pending.push_back(package.name);
        }
    }

    let mut needed = Vec::new();
    while let Some(name) = pending.pop_front() {
        if let Some(package) = leaving.remove(name) {
            needed.push(package);
            pending.extend(needs.get(name).into_iter().flatten());
        }
    }
    needed
}

/// Orders each package after its dependents. In a dependency cycle, any package may come first.
pub(super) fn dependents_first<'a, 'b>(leaving: &'b AllLeaving<'a>) -> Vec<&'b Leaving<'a>> {
    let needs = needs(leaving);
    // For each package not yet in `ordered`, the number of references to it from other such packages.
    let mut references = BTreeMap::new();
    let mut unneeded = BTreeSet::new();
    for package in leaving.values() {
        let count = package
            .obstacles
            .iter()
            .filter(|dependent| leaving.contains_key(dependent.place.package()))
            .count();
        references.insert(package.name, count);
        if count == 0 {
            unneeded.insert(package.name);
        }
    }

    let mut ordered = Vec::with_capacity(leaving.len());
    while let Some(name) = unneeded
        .pop_first()
        .or_else(|| references.keys().next().copied())
    {
        references.remove(name);
        ordered.extend(leaving.get(name));
        for &needed in needs.get(name).into_iter().flatten() {
            if let Some(count) = references.get_mut(needed) {
                *count -= 1;
                if *count == 0 {
                    unneeded.insert(needed);
                }
            }
        }
    }
    ordered
}
