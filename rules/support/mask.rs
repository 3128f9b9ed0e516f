//! A `package.mask` as a rule sees it.

use std::borrow::Cow;
use std::rc::Rc;

use super::options::RuleOptions;
use crate::fix::{Edit, Finding, Findings, Severity};
use crate::repo::FactsError;
use crate::repo::history::Authorship;
use crate::syntax::Span;
use crate::syntax::mask::prose::Prose;
use crate::syntax::mask::{Line, MaskFile, NO_BREAK_SPACE};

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
        if self.file.has_header {
            Severity::Error
        } else {
            Severity::Warning
        }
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
        self.file
            .entries
            .iter()
            .map(|entry| self.file.comment(entry))
            .filter(|comment| !comment.is_empty())
    }

    /// Reports a no-break space if `count` would find more in the comment with a plain space in its place.
    pub fn report_hidden(
        &self,
        comment: &[Line],
        what: &str,
        count: fn(&Prose) -> usize,
        findings: &mut Findings,
    ) {
        let Some((line, at)) = comment
            .iter()
            .find_map(|line| Some((line, line.text().find(NO_BREAK_SPACE)?)))
        else {
            return;
        };
        let plain: Vec<String> = comment
            .iter()
            .map(|line| line.text().replace(NO_BREAK_SPACE, " "))
            .collect();
        if count(&Prose::new(plain.iter().map(String::as_str))) > count(&Prose::of(comment)) {
            let message = format!(
                "a no-break space (U+00A0) in this comment hides {what} from tools; use plain spaces"
            );
            self.report(findings, Span::at(line.text_span().start + at), message);
        }
    }

    pub fn insert_above(&self, line: &Line, text: &str) -> Edit {
        Edit::insert(line.whole.start, ["# ", text, self.file.newline()].concat())
    }

    /// Only for a line of an entry's comment, which always has a line end.
    pub fn insert_below(&self, line: &Line, text: &str) -> Edit {
        Edit::insert(line.whole.end, ["# ", text, self.file.newline()].concat())
    }
}
