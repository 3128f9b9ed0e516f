//! Finding the files: from the user's PATHs to repositories, and to the files in them that are ours.

pub(crate) mod kind;
pub(crate) mod listing;
pub(crate) mod locate;
pub(crate) mod profile_files;
pub(crate) mod root;
pub(crate) mod search;
pub(crate) mod target;
pub(crate) mod tree;
pub(crate) mod walk;
