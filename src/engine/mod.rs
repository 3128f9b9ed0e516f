//! From a file's bytes and the facts to new bytes and findings. Nothing here writes, and every mode
//! goes through it.

mod diagnostic;
mod effective_lines;
mod location;
mod lost_words;
mod mask;
mod old_findings;
mod origin;
mod outcome;
mod panics;
mod script;
mod session;
#[cfg(test)]
pub(crate) mod test_rules;
#[cfg(test)]
mod tests;
mod updates;
mod working_text;
mod xml;

use std::borrow::Cow;
use std::path::Path;

pub(crate) use diagnostic::{Diagnostic, FixStatus, Spans};
pub(crate) use location::Location;
pub(crate) use mask::MaskEdit;
pub(crate) use old_findings::OldFindings;
pub(crate) use origin::Origin;
pub(crate) use outcome::{Outcome, Rewritten, Step, StepOrder, View};
pub(crate) use script::ScriptEdit;
pub(crate) use xml::{PackageFile, XmlEdit};

use crate::facts::{DeclaredFacts, Fact, Facts, FactsError};
use crate::files::target::{FileKind, Selected};
use crate::rules::Rule;
use crate::rules::mask::mask_layout;
use crate::rules::metadata::xml_syntax;
use crate::rules::moved::moved_reference;
use crate::rules::profile::profile_comments;
use crate::rules::updates::updates_syntax;
use crate::settings::Settings;
use crate::store::MIB;
use crate::syntax::SyntaxError;
use crate::view::context::Context;
use crate::view::options::Strictness;

#[derive(Clone, Copy)]
pub(crate) enum UserEdit<'a> {
    Xml(&'a dyn XmlEdit),
    Mask(&'a dyn MaskEdit),
    Script(&'a dyn ScriptEdit),
}

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    /// The file's path from the root of its tree.
    pub(crate) path: &'a Path,
    pub(crate) kind: FileKind,
    pub(crate) facts: &'a Facts,
    pub(crate) settings: &'a Settings,
    pub(crate) strictness: Strictness,
    /// Whether the file does not exist, and the bytes are what a new one starts from.
    pub(crate) is_new: bool,
    pub(crate) selected: Selected,
    /// For `--since`: which findings the file had before the branch.
    pub(crate) old_findings: OldFindings<'a>,
    /// Whether the run may change every file of `profiles/updates`.
    pub(crate) has_all_updates: bool,
    /// The edit to make; `None` runs the selected rules.
    pub(crate) edit: Option<UserEdit<'a>>,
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
    fn context(&self, declared: &'static [Fact]) -> Context<'a> {
        Context {
            facts: DeclaredFacts::new(self.facts, declared),
            options: &self.settings.options,
            strictness: self.strictness,
            is_new: self.is_new,
        }
    }
}

/// The rule under whose name a file that cannot be read at all is reported.
pub(crate) fn syntax_origin(kind: FileKind) -> Origin {
    match kind {
        FileKind::Mask => Origin::Rule(&mask_layout::RULE),
        FileKind::Sister(_) => Origin::Rule(&profile_comments::RULE),
        FileKind::Script(_) => Origin::Rule(&moved_reference::RULE),
        FileKind::Updates => Origin::Rule(&updates_syntax::RULE),
        FileKind::Metadata(_) | FileKind::Projects => Origin::Rule(&xml_syntax::RULE),
    }
}

pub(crate) fn too_large(limit: usize) -> String {
    format!(
        "the file is larger than the limit of {} MiB, and was not read",
        limit / MIB
    )
}

/// Fails only for facts that end the run. Any other fault is an error in the outcome.
pub(crate) fn run<'a>(bytes: &'a [u8], job: Job) -> Result<Outcome<'a>, FactsError> {
    let limit = job.kind.size_limit();
    if bytes.len() > limit {
        let error = SyntaxError::new(0, too_large(limit));
        return Ok(Outcome::untouched(
            "".into(),
            syntax_origin(job.kind),
            error,
        ));
    }
    match job.kind {
        FileKind::Metadata(place) => xml::run(bytes, place, job),
        FileKind::Projects => xml::run_projects(bytes, job),
        FileKind::Script(kind) => script::run(bytes, kind, job),
        FileKind::Updates => updates::run(bytes, job),
        FileKind::Mask | FileKind::Sister(_) => mask::run(bytes, job),
    }
}
