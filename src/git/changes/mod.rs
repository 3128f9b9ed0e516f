//! The files in which the work tree differs from a merge base, or the index from either side, and
//! what they held before.

mod by_libgit2;
mod by_program;
mod changed_file;
mod difference;
mod revisions;

pub(crate) use changed_file::{ChangedFile, FileVersion};
pub(crate) use difference::Difference;
pub(crate) use revisions::Revisions;
