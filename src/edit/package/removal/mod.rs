//! `glepfix remove`.

pub(super) mod command;
pub(super) mod dependents;
pub(super) mod due;
pub(super) mod licences;
pub(super) mod listings;
pub(super) mod master_copy;
pub(super) mod order;
pub(super) mod shared_files;
