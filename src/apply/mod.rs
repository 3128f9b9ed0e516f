//! Carries a plan out.

pub mod commit;
pub mod lock;
pub mod write;
