//! What a rule reports.

use std::borrow::Cow;

use super::{Edit, Fix, FixKind};
use crate::syntax::Span;
use crate::text::Message;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    /// Style, or something doubtful.
    Warning,
    /// It breaks a GLEP.
    Error,
}

impl Severity {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// An option that would settle a finding. The closing summary lists each once, with a count.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct OptionHint {
    /// The line above the list.
    pub heading: &'static str,
    pub option: String,
    pub remark: Option<String>,
}

/// A fix's place in [`Findings::fixes`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct FixId(usize);

impl FixId {
    pub(crate) fn index(self) -> usize {
        self.0
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Finding {
    pub span: Span,
    pub severity: Severity,
    pub message: Message,
    pub fix: Option<FixId>,
    pub hint: Option<Box<OptionHint>>,
}

/// The findings of one run of one rule. Several of them may share a fix.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub list: Vec<Finding>,
    pub fixes: Vec<Fix>,
}

impl Findings {
    pub(crate) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub(crate) fn add(
        &mut self,
        severity: Severity,
        span: Span,
        message: impl Into<Message>,
    ) -> FindingBuilder<'_> {
        let index = self.list.len();
        self.list.push(Finding {
            span,
            severity,
            message: message.into(),
            fix: None,
            hint: None,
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

    /// Keeps a fix for [`FindingBuilder::shared_fix`]. It is applied only if a finding has it.
    pub(crate) fn share(&mut self, fix: Fix) -> FixId {
        self.fixes.push(fix);
        FixId(self.fixes.len() - 1)
    }

    /// One warning for all of these edits, at the first: a file's layout is one problem.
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

    pub(crate) fn fix(self, fix: impl Into<Option<Fix>>) -> Self {
        match fix.into() {
            Some(fix) => {
                let id = self.findings.share(fix);
                self.shared_fix(id)
            }
            None => self,
        }
    }

    pub(crate) fn shared_fix(self, id: FixId) -> Self {
        self.findings.list[self.index].fix = Some(id);
        self
    }

    pub(crate) fn hint(self, hint: OptionHint) -> Self {
        self.findings.list[self.index].hint = Some(Box::new(hint));
        self
    }
}
