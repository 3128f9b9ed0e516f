//! The result of running the engine on a file.

use std::borrow::Cow;
use std::path::Path;

use super::location::Locations;
use super::{Diagnostic, FixStatus, Origin, Spans};
use crate::fix::{FixNote, Severity};
use crate::messages::Message;
use crate::syntax::{Span, SyntaxError};

/// Which findings are reported, and which text their positions refer to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum View {
    /// All findings, at their positions in the original.
    Everything,
    /// The findings that the fixes would leave, at their positions in the original.
    Preview,
    /// The findings that the fixes leave, at their positions in the result.
    Result,
}

/// When a step was made. The order is the same for the steps of all files.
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
    /// The file's content after the step, if `Job::keeps_step_contents` is set.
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
    pub diagnostics: Vec<Diagnostic<Spans>>,
}

impl<'a> Outcome<'a> {
    /// A file that stays as it is, with one error.
    pub(super) fn untouched(original: Cow<'a, str>, origin: Origin, error: SyntaxError) -> Self {
        let span = Span::at(error.offset);
        let diagnostic = Diagnostic {
            origin,
            severity: Severity::Error,
            message: error.message,
            fix: FixStatus::None,
            hint: None,
            command: None,
            subject: None,
            at: Spans {
                original: span,
                result: span,
            },
        };
        Self {
            original,
            rewritten: None,
            diagnostics: vec![diagnostic],
        }
    }

    /// Whether the fixes turn the file into exactly these bytes.
    pub(crate) fn gives(&self, bytes: &[u8]) -> bool {
        self.rewritten
            .as_ref()
            .is_some_and(|rewritten| rewritten.bytes == bytes)
    }

    /// Leaves the file as it is, so that the findings which have a fix remain too.
    pub(crate) fn discard_fixes(&mut self) {
        self.rewritten = None;
        for diagnostic in &mut self.diagnostics {
            if let FixStatus::Planned(safety) = diagnostic.fix {
                diagnostic.fix = FixStatus::Discarded(safety);
            }
        }
    }

    /// Gives the findings of a view their lines and columns. `shown` is the file's path as users see it.
    pub(crate) fn report(self, shown: &Path, view: View, with_excerpts: bool) -> Vec<Diagnostic> {
        let result = self.rewritten.as_ref().filter(|_| view == View::Result);
        let mut in_text = Vec::new();
        for diagnostic in self.diagnostics {
            if view == View::Everything || !diagnostic.is_planned() {
                let span = if result.is_some() {
                    diagnostic.at.result
                } else {
                    diagnostic.at.original
                };
                in_text.push(diagnostic.moved_to(span));
            }
        }
        in_text.sort_by(|one, other| sort_key(one).cmp(&sort_key(other)));
        in_text.dedup_by(|one, other| sort_key(one) == sort_key(other));

        let text = result.map_or(&*self.original, |rewritten| &rewritten.text);
        let mut locations = Locations::new(shown, text, with_excerpts);
        let mut diagnostics = Vec::with_capacity(in_text.len());
        for mut diagnostic in in_text {
            diagnostic.message = diagnostic.message.shortened();
            let location = locations.of(diagnostic.at);
            diagnostics.push(diagnostic.moved_to(location));
        }
        diagnostics
    }
}

fn sort_key(diagnostic: &Diagnostic<Span>) -> (usize, &str, &Message) {
    (
        diagnostic.at.start,
        diagnostic.origin.name(),
        &diagnostic.message,
    )
}
