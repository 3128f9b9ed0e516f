//! A `package.mask` as a rule sees it.

use std::borrow::Cow;
use std::rc::Rc;

use super::options::RuleOptions;
use crate::fix::{Edit, Finding, Findings, Severity};
use crate::repo::FactsError;
use crate::repo::history::Authorship;
use crate::syntax::Span;
use crate::syntax::mask::{Line, MaskFile};

/// Gives the commit of the line at an offset, unless that line is uncommitted.
pub type History<'a> = &'a dyn Fn(usize) -> Result<Option<Rc<Authorship>>, FactsError>;

pub struct Mask<'a> {
    pub file: &'a MaskFile<'a>,
    pub options: &'a RuleOptions,
    /// Only with `--from-history`.
    pub history: Option<History<'a>>,
}

impl<'a> Mask<'a> {
    /// A file with the header has promised to conform.
    pub fn severity(&self) -> Severity {
        if self.file.has_header { Severity::Error } else { Severity::Warning }
    }

    pub fn report<'f>(
        &self,
        findings: &'f mut Findings,
        span: Span,
        message: impl Into<Cow<'static, str>>,
    ) -> &'f mut Finding {
        findings.add(self.severity(), span, message)
    }

    /// The comment of each entry that has one.
    pub fn comments(&self) -> impl Iterator<Item = &'a [Line<'a>]> {
        self.file.entries.iter().map(|entry| self.file.comment(entry)).filter(|comment| !comment.is_empty())
    }

    pub fn insert_above(&self, line: &Line, text: &str) -> Edit {
        Edit::insert(line.whole.start, ["# ", text, self.file.newline()].concat())
    }

    /// Only for a line of an entry's comment, which always has a line end.
    pub fn insert_below(&self, line: &Line, text: &str) -> Edit {
        Edit::insert(line.whole.end, ["# ", text, self.file.newline()].concat())
    }
}
