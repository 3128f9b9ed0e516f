//! The facts and options that a file is checked against.

use super::options::{RuleOptions, Strictness};
use crate::facts::DeclaredFacts;

/// What every rule knows about its file, apart from the content.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub facts: DeclaredFacts<'a>,
    pub options: &'a RuleOptions,
    pub strictness: Strictness,
    /// Whether the file does not exist yet, so that its text is only the template for a new file.
    pub is_new: bool,
}

impl Context<'_> {
    pub(crate) fn is_strict(self) -> bool {
        self.strictness == Strictness::Strict
    }

    pub(crate) fn is_lenient(self) -> bool {
        self.strictness == Strictness::Lenient
    }
}
