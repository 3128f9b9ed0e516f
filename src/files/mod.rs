//! Finds the repositories for the user's PATHs, and the files in them that glepfix handles.

pub(crate) mod kind;
pub(crate) mod listing;
pub(crate) mod locate;
pub(crate) mod profile_files;
pub(crate) mod root;
pub(crate) mod search;
pub(crate) mod target;
pub(crate) mod tree;
pub(crate) mod walk;
