//! What `move` and `remove` both need.

pub(super) mod doubts;
pub(super) mod leftovers;
pub(super) mod operand;
pub(super) mod references;
pub(super) mod updates;
