//! What was done with a plan.

use std::ffi::OsString;
use std::path::PathBuf;

/// What became of a plan.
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
    /// The id of the commit that the new ones start from.
    pub(crate) parent: String,
}
