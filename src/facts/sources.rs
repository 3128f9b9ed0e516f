//! The options that name files and directories of facts.

use std::path::PathBuf;

/// What the user says about where facts are.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sources {
    /// From `--master`; each must exist.
    pub(crate) masters: Vec<PathBuf>,
    /// From the config file, which serves many machines, so these may be absent.
    pub(crate) possible_masters: Vec<PathBuf>,
    pub(crate) projects_xml: Vec<PathBuf>,
    pub(crate) herds_xml: Vec<PathBuf>,
}
