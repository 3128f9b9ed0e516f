//! The threads that rayon works on, and the locks that they share.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::{ThreadPoolBuildError, ThreadPoolBuilder};

const MAX_THREADS: usize = 256;

/// Starts the thread pool, which includes the calling thread. Call this before any parallel work. A
/// `count` of 0 means one thread per core.
pub(crate) fn start(count: usize) -> Result<(), ThreadPoolBuildError> {
    ThreadPoolBuilder::new()
        .num_threads(count.min(MAX_THREADS))
        .use_current_thread()
        .build_global()
}

/// Locks a mutex, even if a thread has panicked while it held the lock. That is safe because no
/// value of ours is ever left half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
