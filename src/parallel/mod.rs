//! Long work: spreading it over threads, and showing its progress.

mod progress;
pub(crate) mod threads;

pub(crate) use progress::Progress;
