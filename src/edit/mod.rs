//! Edits: changes that the user decides on. Each is a function from the workspace to a plan.

pub(crate) mod maintainer;
