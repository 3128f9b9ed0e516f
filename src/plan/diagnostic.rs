//! A finding as the user gets it: with a path, a line and a column.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::engine::{Origin, Reported};
use crate::fix::{OptionHint, Safety, Severity};
use crate::syntax::Span;
use crate::syntax::position::Locator;
use crate::text::{Message, printable, shorten};

/// A longer line is not shown.
const MAX_EXCERPT_LENGTH: usize = 500;

#[derive(Debug, Clone)]
pub(crate) struct Excerpt {
    pub(crate) line: String,
    pub(crate) marked: Range<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Diagnostic {
    /// As it is shown.
    pub(crate) path: Arc<Path>,
    pub(crate) line: usize,
    pub(crate) column: usize,
    /// The place after the last character.
    pub(crate) end_line: usize,
    pub(crate) end_column: usize,
    pub(crate) origin: Origin,
    pub(crate) severity: Severity,
    pub(crate) message: Message,
    pub(crate) fix: Option<Safety>,
    /// What an unsafe fix would do, if it was not allowed.
    pub(crate) unsafe_effect: Option<Cow<'static, str>>,
    /// Whether a writing run with the same options would fix it.
    pub(crate) is_planned: bool,
    pub(crate) excerpt: Option<Excerpt>,
    pub(crate) hint: Option<Box<OptionHint>>,
}

impl Diagnostic {
    /// An error at the start of a file.
    pub(crate) fn error(path: &Path, origin: Origin, message: impl Into<Message>) -> Self {
        Self {
            path: path.into(),
            line: 1,
            column: 1,
            end_line: 1,
            end_column: 1,
            origin,
            severity: Severity::Error,
            message: message.into().shortened(),
            fix: None,
            unsafe_effect: None,
            is_planned: false,
            excerpt: None,
            hint: None,
        }
    }

    #[must_use]
    pub(crate) fn at(self, line: usize, column: usize) -> Self {
        Self {
            line,
            column,
            end_line: line,
            end_column: column,
            ..self
        }
    }

    /// The problem, the advice and what an unsafe fix would do.
    pub(crate) fn one_line(&self) -> Cow<'static, str> {
        let message = self.message.one_line();
        match &self.unsafe_effect {
            Some(effect) => format!("{message} (--unsafe-fixes would {effect})").into(),
            None => message,
        }
    }

    fn compare(&self, other: &Self) -> Ordering {
        let ours = (
            self.path.as_os_str(),
            self.line,
            self.column,
            self.origin.name(),
        );
        let theirs = (
            other.path.as_os_str(),
            other.line,
            other.column,
            other.origin.name(),
        );
        ours.cmp(&theirs)
            .then_with(|| self.message.cmp(&other.message))
    }
}

pub(super) fn sort(diagnostics: &mut [Diagnostic]) {
    diagnostics.sort_by(Diagnostic::compare);
}

/// A finding with its span in the text that is on disk when the run ends.
pub(super) struct Placed {
    pub(crate) finding: Reported,
    pub(crate) span: Span,
    pub(crate) is_planned: bool,
}

impl Placed {
    fn key(&self) -> (usize, &str, &Message) {
        (
            self.span.start,
            self.finding.origin.name(),
            &self.finding.message,
        )
    }
}

pub(super) fn locate(
    path: &Path,
    text: &str,
    mut findings: Vec<Placed>,
    with_excerpts: bool,
) -> Vec<Diagnostic> {
    findings.sort_by(|one, other| one.key().cmp(&other.key()));
    findings.dedup_by(|one, other| one.key() == other.key());
    let path = Arc::<Path>::from(path);
    let mut locator = Locator::new(text);
    let mut diagnostics = Vec::with_capacity(findings.len());
    for Placed {
        finding,
        span,
        is_planned,
    } in findings
    {
        let position = locator.locate(span.start);
        let end = locator.clone().locate(span.end);
        diagnostics.push(Diagnostic {
            path: Arc::clone(&path),
            line: position.line,
            column: position.column,
            end_line: end.line,
            end_column: end.column,
            origin: finding.origin,
            severity: finding.severity,
            message: finding.message.shortened(),
            fix: finding.fix,
            unsafe_effect: finding.unsafe_effect.map(|effect| shorten(effect.into())),
            is_planned,
            excerpt: if with_excerpts {
                excerpt(text, position.line_start, span)
            } else {
                None
            },
            hint: finding.hint,
        });
    }
    diagnostics
}

fn excerpt(text: &str, line_start: usize, span: Span) -> Option<Excerpt> {
    let rest = text.get(line_start..)?;
    let length = rest
        .bytes()
        .take(MAX_EXCERPT_LENGTH)
        .take_while(|byte| !matches!(byte, b'\n' | b'\r'))
        .count();
    if text.is_empty() || length == MAX_EXCERPT_LENGTH {
        return None;
    }
    let mut line = String::with_capacity(length);
    let mut marked = 0..0;
    for (offset, character) in rest[..length].char_indices() {
        let is_printable = character == '\t' || !printable::is_unprintable(character);
        line.push(if is_printable {
            character
        } else {
            char::REPLACEMENT_CHARACTER
        });
        if line_start + offset < span.start {
            marked.start = line.len();
        }
        if line_start + offset < span.end {
            marked.end = line.len();
        }
    }
    Some(Excerpt { line, marked })
}
