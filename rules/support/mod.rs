//! What rules are given, and what several of them share.

pub mod bug_wishes;
pub mod formats;
pub mod herd_successors;
pub mod maintainers;
pub mod mask;
pub mod metadata;
pub mod options;
pub mod spacing;
