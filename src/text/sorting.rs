//! Stable sorting that is compiled once. The standard library compiles its sort anew for each call,
//! which would be a noticeable part of the time that `cargo install` takes.

use std::cmp::Ordering;

pub(crate) trait StableSort<T> {
    fn stable_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn stable_sort_by_key<Key: Ord>(&mut self, key: impl Fn(&T) -> Key) {
        self.stable_sort_by(|one, other| key(one).cmp(&key(other)));
    }

    fn stable_sort(&mut self)
    where
        T: Ord,
    {
        self.stable_sort_by(T::cmp);
    }
}

impl<T> StableSort<T> for [T] {
    fn stable_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let swaps = sorting_swaps(self.len(), &|one, other| compare(&self[one], &self[other]));
        for (place, other) in swaps.into_iter().enumerate() {
            self.swap(place, other);
        }
    }
}

/// For each place in turn, the place to swap it with. Empty if the items are in order already.
fn sorting_swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|index| compare(index - 1, index).is_le()) {
        return Vec::new();
    }
    let mut swaps: Vec<usize> = (0..count).collect();
    swaps.sort_by(|&one, &other| compare(one, other));
    for place in 0..count {
        // An item that stood before this place has been swapped away, perhaps several times.
        let mut source = swaps[place];
        while source < place {
            source = swaps[source];
        }
        swaps[place] = source;
    }
    swaps
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::StableSort;

    proptest! {
        #[test]
        fn it_sorts_as_the_standard_library_does(items: Vec<(u8, u8)>) {
            let mut ours = items.clone();
            let mut expected = items;
            ours.stable_sort_by_key(|item| item.0 % 16);
            expected.sort_by_key(|item| item.0 % 16);
            prop_assert_eq!(ours, expected);
        }
    }
}
