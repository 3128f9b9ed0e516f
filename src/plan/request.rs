//! What the caller needs from a plan.

use crate::engine::View;
use crate::parallel::Progress;

#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) view: View,
    /// Whether the content after each rule is kept, for `--commit-by rule`.
    pub(crate) keeps_steps: bool,
    pub(crate) with_excerpts: bool,
    /// Whether the plan keeps the new Manifests, to show or write them. A check only tests that they can be computed.
    pub(crate) keeps_manifests: bool,
    pub(crate) progress: Progress,
}
