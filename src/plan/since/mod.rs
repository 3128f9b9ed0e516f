//! `--since` and `--staged`: which files a change affects, and which of their findings are new.

pub(super) mod changed_packages;
pub(super) mod changes;
pub(super) mod new_findings;
pub(super) mod staged;
pub(super) mod targets;
