//! What the caller needs from a plan.

use crate::engine::View;
use crate::work::Progress;

/// How much of a changed file stays in memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    Nothing,
    /// The changes, for a diff or a write.
    Changes,
    /// Also one change set for each file, for a commit.
    Sets,
    /// Also one change set for each rule that changes a file, for `--commit-by rule`.
    SetsByRule,
}

#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) view: View,
    pub(crate) keep: Keep,
    pub(crate) with_excerpts: bool,
    pub(crate) progress: Progress,
}
