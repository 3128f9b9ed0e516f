//! A finding, together with what the engine knows about it.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ffi::OsStr;
use std::path::Path;

use super::{Location, Origin};
use crate::fix::{OptionHint, Safety, Severity};
use crate::messages::{Message, SuggestedCommand, printable};
use crate::syntax::Span;

/// In an [`Outcome`](super::Outcome), `at` is a [`Spans`]. Once it is known whether the file will
/// change, `at` becomes a [`Location`].
#[derive(Debug, Clone)]
pub(crate) struct Diagnostic<At = Location> {
    pub(crate) origin: Origin,
    pub(crate) severity: Severity,
    pub(crate) message: Message,
    pub(crate) fix: FixStatus,
    pub(crate) hint: Option<Box<OptionHint>>,
    pub(crate) command: Option<SuggestedCommand>,
    pub(crate) subject: Option<Box<str>>,
    pub(crate) at: At,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Spans {
    pub(crate) original: Span,
    /// The span in the fixed text. Valid only for a finding that is not fixed.
    pub(crate) result: Span,
}

#[derive(Debug, Clone)]
pub(crate) enum FixStatus {
    None,
    /// A writing run with the same options applies the fix.
    Planned(Safety),
    /// The fix is allowed, but something else keeps the file from changing.
    Discarded(Safety),
    /// The fix is unsafe and was not allowed. `effect` says what it would do.
    NeedsUnsafeFixes {
        effect: Option<Cow<'static, str>>,
    },
}

impl FixStatus {
    pub(crate) fn safety(&self) -> Option<Safety> {
        match self {
            Self::None => None,
            Self::Planned(safety) | Self::Discarded(safety) => Some(*safety),
            Self::NeedsUnsafeFixes { .. } => Some(Safety::Unsafe),
        }
    }
}

impl<At> Diagnostic<At> {
    pub(crate) fn is_planned(&self) -> bool {
        matches!(self.fix, FixStatus::Planned(_))
    }

    pub(super) fn moved_to<New>(self, at: New) -> Diagnostic<New> {
        Diagnostic {
            origin: self.origin,
            severity: self.severity,
            message: self.message,
            fix: self.fix,
            hint: self.hint,
            command: self.command,
            subject: self.subject,
            at,
        }
    }
}

impl Diagnostic {
    /// An error at the start of a file.
    pub(crate) fn error(path: &Path, origin: Origin, message: impl Into<Message>) -> Self {
        Self {
            origin,
            severity: Severity::Error,
            message: message.into().shortened(),
            fix: FixStatus::None,
            hint: None,
            command: None,
            subject: None,
            at: Location::point(path, 1, 1),
        }
    }

    /// A warning at the start of a file.
    pub(crate) fn warning(path: &Path, origin: Origin, message: impl Into<Message>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(path, origin, message)
        }
    }

    #[must_use]
    pub(crate) fn at(self, line: usize, column: usize) -> Self {
        let location = Location::point(&self.at.path, line, column);
        self.moved_to(location)
    }

    /// The problem, the advice, and what an unsafe fix would do.
    pub(crate) fn one_line(&self) -> Cow<'static, str> {
        let message = self.message.one_line();
        match &self.fix {
            FixStatus::NeedsUnsafeFixes {
                effect: Some(effect),
            } => format!("{message} (--unsafe-fixes would {effect})").into(),
            _ => message,
        }
    }

    /// The path, line and message, for a command that is refused because of this diagnostic.
    pub(crate) fn as_refusal(&self) -> String {
        format!(
            "{}:{}: {}",
            printable::path(&self.at.path),
            self.at.line,
            self.one_line()
        )
    }

    /// The order in which diagnostics are printed.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        self.sort_key().cmp(&other.sort_key())
    }

    fn sort_key(&self) -> (&OsStr, usize, usize, &str, &Message) {
        let Location {
            path, line, column, ..
        } = &self.at;
        (
            path.as_os_str(),
            *line,
            *column,
            self.origin.name(),
            &self.message,
        )
    }
}
