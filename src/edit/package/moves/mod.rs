//! `glepfix move`.

pub(super) mod command;
pub(super) mod directory;
pub(super) mod distfiles;
pub(super) mod ebuilds;
pub(super) mod links;
pub(super) mod named_files;
pub(super) mod new_name;
