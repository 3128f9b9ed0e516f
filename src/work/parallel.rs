//! A parallel `map` that keeps the order. This is all that glepfix needs of rayon, whose generic
//! code would be a large part of the time that `cargo install` takes.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

const MAX_THREADS: usize = 256;

static THREADS: OnceLock<usize> = OnceLock::new();

/// Call this before any work. Otherwise there is one thread for each core.
pub(crate) fn set_threads(count: NonZero<usize>) {
    let _ = THREADS.set(count.get().min(MAX_THREADS));
}

fn threads() -> usize {
    *THREADS.get_or_init(|| thread::available_parallelism().map_or(1, NonZero::get))
}

/// Locks a mutex even if a thread has panicked with it: no value of ours is left half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn map<Item: Sync, Output: Send>(
    items: &[Item],
    work: impl Fn(&Item) -> Output + Sync,
) -> Vec<Output> {
    let slots: Vec<Mutex<Option<Output>>> = items.iter().map(|_| Mutex::new(None)).collect();
    for_each_index(items.len(), &|index| {
        let output = work(&items[index]);
        *lock(&slots[index]) = Some(output);
    });
    slots.iter().filter_map(|slot| lock(slot).take()).collect()
}

fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    let next = AtomicUsize::new(0);
    let take_work = || loop {
        let index = next.fetch_add(1, Ordering::Relaxed);
        if index >= count {
            break;
        }
        work(index);
    };
    if count <= 1 || threads() == 1 {
        return take_work();
    }
    // This thread only waits: if it worked on, a new one would often queue for its processor.
    thread::scope(|scope| {
        for _ in 0..count.min(threads()) {
            // If a thread cannot be started, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, take_work);
        }
    });
    // In case that none could be.
    take_work();
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_item_is_mapped_once_and_in_order() {
        for count in [0, 1, 1000] {
            let items: Vec<usize> = (0..count).collect();
            let doubled: Vec<usize> = items.iter().map(|item| 2 * item).collect();
            assert_eq!(super::map(&items, |item| 2 * item), doubled);
        }
    }
}
