//! Everything that the user reads.

pub mod assignments;
pub mod console;
pub mod diff;
pub mod findings;
mod highlight;
pub mod man;
pub mod manual;
mod structured;
pub mod summary;
