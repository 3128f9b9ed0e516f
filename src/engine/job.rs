//! What the engine is to do with one file.

use std::borrow::Cow;
use std::path::Path;

use super::OldFindings;
use super::file_edit::FileEdit;
use crate::facts::{DeclaredFacts, Fact, Facts};
use crate::files::kind::FileKind;
use crate::files::target::Selected;
use crate::rules::Rule;
use crate::settings::Settings;
use crate::view::context::Context;
use crate::view::options::Strictness;

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    /// The file's path from the root of its tree.
    pub(crate) path: &'a Path,
    pub(crate) kind: FileKind,
    pub(crate) facts: &'a Facts,
    pub(crate) settings: &'a Settings,
    pub(crate) strictness: Strictness,
    /// Whether the file does not exist yet. The input bytes are then the initial content of a new file.
    pub(crate) is_new: bool,
    pub(crate) selected: Selected,
    /// For `--since`: which findings the file had before the branch.
    pub(crate) old_findings: OldFindings<'a>,
    /// Whether the run may change every file of `profiles/updates`.
    pub(crate) has_all_updates: bool,
    /// The edit to make; `None` runs the selected rules.
    pub(crate) edit: Option<FileEdit<'a>>,
    /// The rules to run in place of the selected ones.
    pub(crate) rules: Option<&'a [&'static Rule]>,
    /// Whether the content after each step is wanted, for `--commit-by rule`.
    pub(crate) keeps_step_contents: bool,
}

impl<'a> Job<'a> {
    pub(crate) fn rules(&self) -> Cow<'a, [&'static Rule]> {
        match self.rules {
            Some(rules) => rules.into(),
            None => self.settings.rules_for(self.path, self.kind),
        }
    }

    /// The context for a rule that declares these facts.
    pub(super) fn context(&self, declared: &'static [Fact]) -> Context<'a> {
        Context {
            facts: DeclaredFacts::new(self.facts, declared),
            options: &self.settings.options,
            strictness: self.strictness,
            is_new: self.is_new,
        }
    }
}
