//! Edits: changes that the user decides on. Each starts from the workspace.

pub(crate) mod init;
pub(crate) mod maintainer;
