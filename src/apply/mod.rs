//! Carries a plan out.

mod applied;
pub(crate) mod commit;
pub(crate) mod lock;
#[cfg(test)]
mod tests;
pub(crate) mod write;

pub(crate) use applied::{Applied, Committed};
