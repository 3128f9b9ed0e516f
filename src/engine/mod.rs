//! From a file's bytes and the facts to new bytes and findings. Nothing here writes, and every mode goes through it.

mod mask;
mod session;
mod xml;

use std::borrow::Cow;
use std::path::Path;

use crate::fix::{OpenHerd, Safety, Severity};
use crate::repo::files::{LARGEST_FILE, MIB};
use crate::repo::target::FileKind;
use crate::repo::{Facts, FactsError};
use crate::rules::Rule;
use crate::settings::Settings;
use crate::syntax::Span;

/// The name under which a fault of glepfix itself is reported.
pub const INTERNAL: &str = "internal";

#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// The root of the file's tree, and the way from there.
    pub root: &'a Path,
    pub path: &'a Path,
    pub kind: FileKind,
    pub facts: &'a Facts,
    pub settings: &'a Settings,
    /// Whether the content after each step is wanted, for `--commit-by rule`.
    pub keeps_steps: bool,
}

/// A finding, with its place in the original and in the text that the rule saw.
#[derive(Debug, Clone)]
pub struct Reported {
    pub rule: &'static str,
    pub severity: Severity,
    pub message: Cow<'static, str>,
    pub fix: Option<Safety>,
    pub original: Span,
    pub current: Span,
    pub open_herd: Option<Box<OpenHerd>>,
}

/// When a step was made: the round, and the rule's place in the registry. It orders the steps of all files alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn(usize, usize);

/// What one rule did in one round.
#[derive(Debug)]
pub struct Step {
    pub turn: Turn,
    pub rule: &'static Rule,
    /// The summary of each fix, and its detail.
    pub fixes: Vec<(&'static str, Option<String>)>,
    /// The file afterwards, if the job keeps steps.
    pub content: Option<Vec<u8>>,
}

pub struct Rewritten {
    pub text: String,
    pub bytes: Vec<u8>,
    pub steps: Vec<Step>,
}

pub struct Outcome<'a> {
    pub original: Cow<'a, str>,
    /// Nothing if no byte changes.
    pub rewritten: Option<Rewritten>,
    pub fixed: Vec<Reported>,
    pub remaining: Vec<Reported>,
}

pub fn size_limit(kind: FileKind) -> usize {
    if matches!(kind, FileKind::Metadata(_)) {
        4 * MIB
    } else {
        LARGEST_FILE
    }
}

pub fn too_large(limit: usize) -> String {
    format!(
        "the file is larger than the limit of {} MiB, and was not read",
        limit / MIB
    )
}

pub fn run<'a>(bytes: &'a [u8], job: Job) -> Result<Outcome<'a>, FactsError> {
    let limit = size_limit(job.kind);
    if bytes.len() > limit {
        let rule = if job.kind == FileKind::Mask {
            &crate::rules::mask_layout::RULE
        } else {
            &crate::rules::xml_syntax::RULE
        };
        return Ok(Outcome::untouched(
            "".into(),
            rule.name,
            0,
            too_large(limit),
        ));
    }
    match job.kind {
        FileKind::Metadata(place) => xml::run(bytes, place, job),
        FileKind::Projects => xml::run_projects(bytes, job),
        FileKind::Mask => mask::run(bytes, job),
    }
}

impl<'a> Outcome<'a> {
    /// A file that stays as it is, with one error.
    fn untouched(
        original: Cow<'a, str>,
        rule: &'static str,
        offset: usize,
        message: String,
    ) -> Self {
        let span = Span::at(offset);
        let error = Reported {
            rule,
            severity: Severity::Error,
            message: message.into(),
            fix: None,
            original: span,
            current: span,
            open_herd: None,
        };
        Self {
            original,
            rewritten: None,
            fixed: Vec::new(),
            remaining: vec![error],
        }
    }

    fn internal_error(original: Cow<'a, str>, cause: &str) -> Self {
        Self::untouched(
            original,
            INTERNAL,
            0,
            format!(
                "{cause}, so the file stays as it is; this is a bug in glepfix, please report it with the file"
            ),
        )
    }
}
