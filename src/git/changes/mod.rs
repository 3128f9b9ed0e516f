//! Lists changed files and gives their old contents. It compares the work tree or a commit with a merge
//! base, the index with a commit, or the work tree with the index.

mod by_libgit2;
mod by_program;
mod changed_file;
mod difference;
mod revisions;

pub(crate) use changed_file::{ChangedFile, FileVersion};
pub(crate) use difference::Difference;
pub(crate) use revisions::Revisions;
