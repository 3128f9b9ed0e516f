//! The errors of loading a fact.

use std::path::Path;
use std::{fmt, io};

use crate::messages::Message;
use crate::syntax::position::Position;

#[derive(Debug, Clone, thiserror::Error)]
pub(crate) enum FactsError {
    /// A file that all packages depend on cannot be used. The run ends before anything is written.
    #[error("{0}")]
    Unusable(String),
    /// A directory needed to check one file cannot be read. That file gets an error, and the run continues.
    #[error("{0}")]
    Unreadable(String),
    /// A rule has asked for a fact that it does not declare, which is a bug in that rule.
    #[error("reads the data `{0}` without declaring it")]
    Undeclared(String),
}

impl FactsError {
    pub(crate) fn unusable(path: &Path, cause: impl fmt::Display) -> Self {
        Self::Unusable(format!("{}: {cause}", path.display()))
    }

    pub(crate) fn unusable_at(path: &Path, position: Position, message: &Message) -> Self {
        let Position { line, column, .. } = position;
        Self::Unusable(format!("{}:{line}:{column}: {message}", path.display()))
    }

    pub(super) fn unreadable(directory: &Path, error: &io::Error) -> Self {
        Self::Unreadable(format!(
            "cannot read the directory {}: {error}",
            directory.display()
        ))
    }
}
