//! What a rule reports.

use std::borrow::Cow;

use super::flood::{FLOOD_LIMIT, Flood};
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
    /// `None` if there is no limit.
    floods: Option<Vec<Flood>>,
}

impl Findings {
    /// Merges the findings beyond [`FLOOD_LIMIT`]. None of them may share its fix.
    pub(crate) fn with_flood_limit() -> Self {
        Self {
            floods: Some(Vec::new()),
            ..Self::default()
        }
    }

    /// Call this when the last finding is complete.
    pub(crate) fn list_floods(&mut self) {
        self.merge_last_into_flood();
        for flood in self.floods.take().unwrap_or_default() {
            let (finding, fix) = flood.finish();
            let fix = fix.map(|fix| self.share(fix));
            self.list.push(Finding { fix, ..finding });
        }
    }

    fn merge_last_into_flood(&mut self) {
        let Some(floods) = &mut self.floods else {
            return;
        };
        if self.list.len() <= FLOOD_LIMIT {
            return;
        }
        let Some(finding) = self.list.pop() else {
            return;
        };
        let fix = finding.fix.and_then(|_| self.fixes.pop());
        match floods
            .iter_mut()
            .find(|flood| flood.takes(finding.severity, fix.as_ref()))
        {
            Some(flood) => flood.add(fix),
            None => floods.push(Flood::start(finding, fix)),
        }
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
        self.merge_last_into_flood();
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
