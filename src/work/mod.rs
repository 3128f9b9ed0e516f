//! Long work: spreading it over threads, and showing its progress.

pub(crate) mod parallel;
mod progress;

pub(crate) use progress::Progress;
