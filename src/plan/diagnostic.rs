//! A finding as the user gets it: with a path, a line and a column.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::engine::Reported;
use crate::fix::{OpenHerd, Safety, Severity};
use crate::printable;
use crate::syntax::Span;
use crate::syntax::position::Locator;

/// The name under which a file that cannot be read or written is reported.
pub const IO: &str = "io";
/// The name under which a Manifest that cannot be kept right is reported.
pub const MANIFEST: &str = "manifest";

/// A longer line is not shown.
const LONGEST_EXCERPT: usize = 500;

#[derive(Debug, Clone)]
pub struct Excerpt {
    pub line: String,
    pub marked: Range<usize>,
}

#[derive(Debug, Clone)]
pub struct Diagnostic {
    /// As it is shown.
    pub path: Arc<Path>,
    pub line: usize,
    pub column: usize,
    pub rule: &'static str,
    pub severity: Severity,
    pub message: Cow<'static, str>,
    pub fix: Option<Safety>,
    /// Whether a writing run with the same options would fix it.
    pub is_planned: bool,
    pub excerpt: Option<Excerpt>,
    pub open_herd: Option<Box<OpenHerd>>,
}

impl Diagnostic {
    pub fn error(path: &Path, line: usize, rule: &'static str, message: String) -> Self {
        let message = printable::shorten(message.into());
        Self {
            path: path.into(),
            line,
            column: 1,
            rule,
            severity: Severity::Error,
            message,
            fix: None,
            is_planned: false,
            excerpt: None,
            open_herd: None,
        }
    }

    /// Whether glepfix could not do its job, as opposed to finding a fault.
    pub fn is_failure(&self) -> bool {
        [IO, crate::engine::INTERNAL].contains(&self.rule)
    }

    pub fn order(&self) -> impl Ord {
        (
            self.path.as_os_str(),
            self.line,
            self.column,
            self.rule,
            &self.message,
        )
    }
}

/// A finding, its span in the text on disk, and whether this run's plan fixes it.
pub type Placed = (Reported, Span, bool);

pub fn locate(
    path: &Path,
    text: &str,
    mut findings: Vec<Placed>,
    with_excerpts: bool,
) -> Vec<Diagnostic> {
    findings.sort_by(|one, other| {
        (one.1.start, one.0.rule, &one.0.message).cmp(&(
            other.1.start,
            other.0.rule,
            &other.0.message,
        ))
    });
    findings.dedup_by(|one, other| {
        (one.1.start, one.0.rule, &one.0.message) == (other.1.start, other.0.rule, &other.0.message)
    });
    let (path, mut locator) = (Arc::<Path>::from(path), Locator::new(text));
    let locate = |(finding, span, is_planned): Placed| {
        let position = locator.locate(span.start);
        Diagnostic {
            path: Arc::clone(&path),
            line: position.line,
            column: position.column,
            rule: finding.rule,
            severity: finding.severity,
            message: printable::shorten(finding.message),
            fix: finding.fix,
            is_planned,
            excerpt: with_excerpts
                .then(|| excerpt(text, position.line_start, span))
                .flatten(),
            open_herd: finding.open_herd,
        }
    };
    findings.into_iter().map(locate).collect()
}

fn excerpt(text: &str, line_start: usize, span: Span) -> Option<Excerpt> {
    let rest = text.get(line_start..).filter(|_| !text.is_empty())?;
    let length = rest
        .bytes()
        .take(LONGEST_EXCERPT)
        .take_while(|byte| !matches!(byte, b'\n' | b'\r'))
        .count();
    let line = rest.get(..length).filter(|_| length < LONGEST_EXCERPT)?;
    let column = |offset: usize| {
        line.char_indices()
            .take_while(|&(at, _)| line_start + at < offset)
            .count()
    };
    let shown: String = line
        .chars()
        .map(|found| {
            if found != '\t' && printable::is_unprintable(found) {
                char::REPLACEMENT_CHARACTER
            } else {
                found
            }
        })
        .collect();
    let offset = |column| {
        shown
            .char_indices()
            .nth(column)
            .map_or(shown.len(), |(at, _)| at)
    };
    Some(Excerpt {
        marked: offset(column(span.start))..offset(column(span.end)),
        line: shown,
    })
}
