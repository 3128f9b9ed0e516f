//! What the engine makes of a file.

use std::borrow::Cow;

use crate::fix::{FixNote, OptionHint, Safety, Severity};
use crate::rules::Rule;
use crate::syntax::{Span, SyntaxError};
use crate::text::Message;

/// What a finding comes from. Users see its name in the place of a rule's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Rule(&'static Rule),
    /// An edit, by the name of its command.
    Edit(&'static str),
    /// A Manifest that cannot be kept right.
    Manifest,
    /// A file or directory that cannot be read or written.
    Io,
    /// A bug in glepfix.
    Internal,
}

impl Origin {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Rule(rule) => rule.name,
            Self::Edit(name) => name,
            Self::Manifest => "manifest",
            Self::Io => "io",
            Self::Internal => "internal",
        }
    }

    /// One line on what its findings are about.
    pub(crate) fn subject(self) -> &'static str {
        match self {
            Self::Rule(rule) => rule.subject,
            Self::Edit(_) => "an edit that was asked for",
            Self::Manifest => "a Manifest that cannot be kept right",
            Self::Io => "a file that cannot be read or written",
            Self::Internal => "a bug in glepfix",
        }
    }

    /// Markdown.
    pub(crate) fn explanation(self) -> &'static str {
        match self {
            Self::Rule(rule) => rule.explanation,
            _ => self.subject(),
        }
    }

    /// Whether glepfix could not do its job, as opposed to finding a fault.
    pub(crate) fn is_failure(self) -> bool {
        matches!(self, Self::Io | Self::Internal)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Reported {
    pub origin: Origin,
    pub severity: Severity,
    pub message: Message,
    pub fix: Option<Safety>,
    /// What an unsafe fix would do, if it was not allowed.
    pub unsafe_effect: Option<String>,
    /// Its place in the original, and in the text that the rule saw.
    pub original: Span,
    pub current: Span,
    pub hint: Option<Box<OptionHint>>,
}

/// When a step was made. It orders the steps of all files alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StepOrder {
    pub round: usize,
    /// The rule's place among all rules.
    pub rule: usize,
}

/// What one rule did in one round.
#[derive(Debug)]
pub(crate) struct Step {
    pub order: StepOrder,
    pub notes: Vec<FixNote>,
    /// The file afterwards, if the job keeps that.
    pub content: Option<Vec<u8>>,
}

pub(crate) struct Rewritten {
    pub text: String,
    pub bytes: Vec<u8>,
    pub steps: Vec<Step>,
}

pub(crate) struct Outcome<'a> {
    pub original: Cow<'a, str>,
    /// `None` if no byte changes.
    pub rewritten: Option<Rewritten>,
    pub fixed: Vec<Reported>,
    pub remaining: Vec<Reported>,
}

impl<'a> Outcome<'a> {
    /// A file that stays as it is, with one error.
    pub(super) fn untouched(original: Cow<'a, str>, origin: Origin, error: SyntaxError) -> Self {
        let span = Span::at(error.offset);
        let reported = Reported {
            origin,
            severity: Severity::Error,
            message: error.message,
            fix: None,
            unsafe_effect: None,
            original: span,
            current: span,
            hint: None,
        };
        Self {
            original,
            rewritten: None,
            fixed: Vec::new(),
            remaining: vec![reported],
        }
    }
}
