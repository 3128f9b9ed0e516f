//! Carries a plan out.

pub(crate) mod commit;
pub(crate) mod lock;
pub(crate) mod write;
