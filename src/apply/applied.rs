//! What was done with a plan.

use std::ffi::OsString;
use std::path::PathBuf;

/// Whether a plan was only shown, was written, or was committed.
pub(crate) enum Applied {
    Shown,
    Written,
    /// The list is empty if a file could not be written.
    Committed(Vec<Committed>),
}

/// The commits that were made in one git repository.
pub(crate) struct Committed {
    pub(crate) count: usize,
    /// The top of the work tree.
    pub(crate) top: PathBuf,
    /// The short name; `None` for a detached HEAD.
    pub(crate) branch: Option<OsString>,
    /// The id of the parent of the first new commit.
    pub(crate) parent: String,
}
