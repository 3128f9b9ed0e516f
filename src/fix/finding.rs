//! What a rule reports.

use super::Fix;
use crate::messages::{Message, SuggestedCommand};
use crate::syntax::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    /// Style, or something doubtful.
    Warning,
    /// The file breaks a GLEP.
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

/// An option that would resolve a finding. The summary at the end of a run lists each option once, with a count.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct OptionHint {
    /// The line above the list.
    pub heading: &'static str,
    pub option: String,
    pub remark: Option<String>,
}

/// The index of a fix that several findings share.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FixId(pub(crate) usize);

#[derive(Debug, Clone)]
pub(crate) enum FixRef {
    Own(Box<Fix>),
    Shared(FixId),
}

#[derive(Debug, Clone)]
pub(crate) struct Finding {
    pub span: Span,
    pub severity: Severity,
    pub message: Message,
    pub fix: Option<FixRef>,
    pub hint: Option<Box<OptionHint>>,
    /// The command that fixes the finding. The help text names the command too.
    pub command: Option<SuggestedCommand>,
    /// The flag, id, address or package that the finding is about.
    pub subject: Option<Box<str>>,
}
