//! The changes of a plan: to one file, to one subject, and to the Manifests that list those files.

pub(super) mod change;
pub(super) mod change_set;
pub(super) mod manifests;
pub(super) mod replay;
pub(super) mod series;
pub(super) mod subject;
