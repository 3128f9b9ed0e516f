//! The list to which a rule adds its findings.

use std::borrow::Cow;
use std::fmt::Display;

use super::{Edit, Finding, Fix, FixId, FixKind, FixRef, OptionHint, Severity};
use crate::messages::{Message, SuggestedCommand};
use crate::syntax::Span;

/// A mask file within `MAX_LINES` has more findings than this only if its lines are huge.
pub(crate) const MAX_FINDINGS: usize = 500_000;

/// The findings of one run of one rule. Several of them may share a fix.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub list: Vec<Finding>,
    pub shared_fixes: Vec<Fix>,
}

impl Findings {
    /// Whether the rule has found more than [`MAX_FINDINGS`], so that `list` is incomplete.
    pub(crate) fn is_overfull(&self) -> bool {
        self.list.len() > MAX_FINDINGS
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub(crate) fn add(
        &mut self,
        severity: Severity,
        span: Span,
        message: impl Into<Message>,
    ) -> FindingBuilder<'_> {
        self.list.truncate(MAX_FINDINGS);
        let index = self.list.len();
        self.list.push(Finding {
            span,
            severity,
            message: message.into(),
            fix: None,
            hint: None,
            command: None,
            subject: None,
        });
        FindingBuilder {
            findings: self,
            index,
        }
    }

    pub(crate) fn error(&mut self, span: Span, message: impl Into<Message>) -> FindingBuilder<'_> {
        self.add(Severity::Error, span, message)
    }

    pub(crate) fn warning(
        &mut self,
        span: Span,
        message: impl Into<Message>,
    ) -> FindingBuilder<'_> {
        self.add(Severity::Warning, span, message)
    }

    /// Stores a fix for [`FindingBuilder::shared_fix`]. The fix is applied only if a finding refers to it.
    pub(crate) fn share(&mut self, fix: Fix) -> FixId {
        self.shared_fixes.push(fix);
        FixId(self.shared_fixes.len() - 1)
    }

    /// Adds one warning for all of `edits`, at the earliest edit, because a file's layout counts as one problem.
    pub(crate) fn warn_once(
        &mut self,
        problem: &'static str,
        kind: &'static FixKind,
        edits: Vec<Edit>,
    ) {
        let Some(first) = edits.iter().map(|edit| edit.span).min() else {
            return;
        };
        let message = match edits.len() {
            1 => Message::new(problem),
            count => Message::new(format!("{problem} ({count} places)")),
        };
        self.warning(first, message)
            .fix(Fix::safe_edits(kind, edits));
    }
}

/// Adds to the finding that was just made.
pub(crate) struct FindingBuilder<'a> {
    findings: &'a mut Findings,
    index: usize,
}

impl FindingBuilder<'_> {
    /// Says what to do.
    pub(crate) fn help(self, help: impl Into<Cow<'static, str>>) -> Self {
        self.findings.list[self.index].message.help = Some(help.into());
        self
    }

    /// Says what to do: `opening`, and then the command, as in "correct it, or run".
    pub(crate) fn help_to_run(self, opening: &str, command: SuggestedCommand) -> Self {
        self.help(format!("{opening} {command}")).command(command)
    }

    /// Names the flag, id, address or package that the finding is about.
    pub(crate) fn subject(self, subject: impl Display) -> Self {
        self.findings.list[self.index].subject = Some(subject.to_string().into());
        self
    }

    pub(crate) fn command(self, command: SuggestedCommand) -> Self {
        self.findings.list[self.index].command = Some(command);
        self
    }

    pub(crate) fn fix(self, fix: impl Into<Option<Fix>>) -> Self {
        if let Some(fix) = fix.into() {
            self.findings.list[self.index].fix = Some(FixRef::Own(Box::new(fix)));
        }
        self
    }

    pub(crate) fn shared_fix(self, id: FixId) -> Self {
        self.findings.list[self.index].fix = Some(FixRef::Shared(id));
        self
    }

    pub(crate) fn hint(self, hint: OptionHint) -> Self {
        self.findings.list[self.index].hint = Some(Box::new(hint));
        self
    }
}
