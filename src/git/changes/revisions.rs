//! The revisions that a user gives for a comparison.

use crate::git::GitError;

/// The old side is the merge base of `since` and `until`, and the new side is `until`. Without `until`,
/// the merge base is found with HEAD, and the new side is the work tree.
#[derive(Clone, Copy)]
pub(crate) struct Revisions<'a> {
    pub(crate) since: &'a str,
    pub(crate) until: Option<&'a str>,
}

impl Revisions<'_> {
    pub(super) fn without_merge_base(self) -> GitError {
        GitError::NoMergeBase(self.since.into(), self.until.unwrap_or("HEAD").into())
    }
}
