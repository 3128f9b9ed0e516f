//! A package's `metadata.xml` as an edit sees it.

use std::path::Path;

use crate::facts::ebuilds::Ebuild;
use crate::facts::{Facts, FactsError};
use crate::fix::style::Style;
use crate::messages::SuggestedCommand;
use crate::syntax::xml::Node;

pub(crate) struct PackageFile<'a> {
    pub root: Node<'a>,
    pub style: Style,
    pub facts: &'a Facts,
    /// The package's directory, relative to the root. In a repository this is `category/package`.
    pub package: &'a Path,
    /// Whether a PATH names this package itself, and not only a category or repository around it.
    pub is_named: bool,
    /// Whether the edit creates the file.
    pub is_new: bool,
}

impl PackageFile<'_> {
    /// The package's ebuilds, newest first. Empty outside a repository.
    pub(crate) fn ebuilds(&self) -> Result<Vec<Ebuild>, FactsError> {
        self.facts.ebuilds(&self.package.to_string_lossy())
    }

    /// A suggested command that edits this package: `words`, the package and `--write`.
    pub(crate) fn command(&self, words: &[&str]) -> SuggestedCommand {
        SuggestedCommand::writing(&[words, &[&self.facts.operand(self.package)]].concat())
    }
}
