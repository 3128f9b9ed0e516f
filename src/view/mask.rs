//! A `package.mask` or a sister file, as a rule sees it.

use std::cell::OnceCell;
use std::path::Path;
use std::rc::Rc;

use super::context::Context;
use crate::facts::history::{Authorship, Blame};
use crate::facts::{Fact, FactsError};
use crate::files::kind::{FileKind, MAIN_MASK, profile_directory};
use crate::fix::{Edit, FindingBuilder, Findings, Fix, FixKind, Rank, Severity};
use crate::messages::{Message, SuggestedCommand};
use crate::syntax::mask::package_line::ProfileSyntax;
use crate::syntax::mask::prose::Prose;
use crate::syntax::mask::{Line, LineKind, MaskFile};
use crate::syntax::{NO_BREAK_SPACE, Span};

pub(crate) static TIDY_LAYOUT: FixKind = FixKind::new("tidy the layout", Rank::Cosmetic);

/// The file as it was before any rule changed it. This is the text that git can blame.
pub(crate) struct Original<'a> {
    pub text: &'a str,
    /// Maps an offset in the current text to the offset in the original.
    pub offset_of: &'a dyn Fn(usize) -> usize,
    pub blame: &'a OnceCell<Result<Blame, FactsError>>,
}

/// Whether GLEP 84's grammar allows the text that a rule would change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grammar {
    Allows,
    Forbids,
}

impl Grammar {
    pub(crate) fn allows_if(condition: bool) -> Self {
        if condition {
            Self::Allows
        } else {
            Self::Forbids
        }
    }
}

pub(crate) struct Mask<'a> {
    pub file: &'a MaskFile<'a>,
    /// The file's path from the repository's root.
    pub path: &'a Path,
    pub kind: FileKind,
    pub context: Context<'a>,
    pub original: Original<'a>,
}

impl<'a> Mask<'a> {
    /// The commit that added the line at this offset, or `None` if the line is uncommitted.
    pub(crate) fn commit_at(&self, offset: usize) -> Result<Option<Rc<Authorship>>, FactsError> {
        let facts = self.context.facts;
        let Original {
            text,
            offset_of,
            blame,
        } = self.original;
        // An earlier rule may have cached the blame, so check here too that this rule declares `Fact::History`.
        facts.require(Fact::History)?;
        match blame.get_or_init(|| facts.blame(self.path, text)) {
            Ok(blame) => Ok(blame.at(offset_of(offset))),
            Err(error) => Err(error.clone()),
        }
    }

    /// The directory of the profile that the file belongs to.
    pub(crate) fn profile(&self) -> &'a Path {
        profile_directory(self.path, self.kind)
    }

    /// Warns if the file is part of a directory, such as `package.mask/`, that Portage cannot read in this profile.
    pub(crate) fn check_directory(&self, syntax: ProfileSyntax, findings: &mut Findings) {
        let name = self.kind.file_name();
        if !syntax.allows_directories && self.path.parent() != Some(self.profile()) {
            findings
                .warning(
                    Span::at(0),
                    format!("Portage cannot read `{name}` as a directory in this profile"),
                )
                .help(
                    "add `portage-2` to `profile-formats` in layout.conf, or use EAPI 7 or later",
                );
        }
    }

    /// An error if the file has the GLEP 84 header, which promises that it conforms; otherwise a warning.
    pub(crate) fn severity(&self) -> Severity {
        if self.file.has_header {
            Severity::Error
        } else {
            Severity::Warning
        }
    }

    pub(crate) fn report<'f>(
        &self,
        findings: &'f mut Findings,
        span: Span,
        message: impl Into<Message>,
    ) -> FindingBuilder<'f> {
        findings.add(self.severity(), span, message)
    }

    /// Reports a style issue that GLEP 84's grammar allows. It is never an error, and the lenient style
    /// does not report it.
    pub(crate) fn report_taste(
        &self,
        findings: &mut Findings,
        span: Span,
        message: impl Into<Message>,
        fix: Option<Fix>,
    ) {
        if !self.context.is_lenient() {
            findings.warning(span, message).fix(fix);
        }
    }

    pub(crate) fn report_with_fix(
        &self,
        findings: &mut Findings,
        grammar: Grammar,
        span: Span,
        message: impl Into<Message>,
        fix: Fix,
    ) {
        match grammar {
            Grammar::Allows => self.report_taste(findings, span, message, Some(fix)),
            Grammar::Forbids => {
                self.report(findings, span, message).fix(fix);
            }
        }
    }

    /// Reports a header inside an entry's comment, with a fix that moves it up, and returns whether
    /// there was such a header. Until it is moved, the comment's two halves parse as separate comments.
    pub(crate) fn report_header_in_entry(&self, findings: &mut Findings) -> bool {
        let Some(comment) = self.file.comment_around_header() else {
            return false;
        };
        let lines = &self.file.lines[comment];
        let Some(header) = lines.iter().find(|line| line.kind == LineKind::Header) else {
            return false;
        };
        let edits = [
            Edit::copy(header.whole, Span::at(lines[0].whole.start)),
            Edit::delete(header.whole),
        ];
        self.report(
            findings,
            header.span(),
            "the GLEP 84 header is inside an entry, but belongs above the entry",
        )
        .fix(Fix::safe_edits(&TIDY_LAYOUT, edits));
        true
    }

    /// The comment of each entry that has one.
    pub(crate) fn comments(&self) -> impl Iterator<Item = &'a [Line<'a>]> {
        self.file
            .entries
            .iter()
            .map(|entry| self.file.comment(entry))
            .filter(|comment| !comment.is_empty())
    }

    /// Reports a no-break space if `count` would find more with a plain space in its place.
    pub(crate) fn report_hidden(
        &self,
        comment: &[Line],
        what: &str,
        count: fn(&Prose) -> usize,
        findings: &mut Findings,
    ) {
        let offset_in =
            |line: &Line| Some(line.text_span().start + line.text().find(NO_BREAK_SPACE)?);
        let Some(offset) = comment.iter().find_map(offset_in) else {
            return;
        };
        let plain: Vec<String> = comment
            .iter()
            .map(|line| line.text().replace(NO_BREAK_SPACE, " "))
            .collect();
        if count(&Prose::new(plain.iter().map(String::as_str))) > count(&Prose::of(comment)) {
            let problem = format!(
                "tools cannot read {what} in this comment, because of a no-break space (U+00A0)"
            );
            self.report(findings, Span::at(offset), problem)
                .help("replace it with an ordinary space");
        }
    }

    pub(crate) fn insert_above(&self, line: &Line, text: &str) -> Edit {
        Edit::insert(line.whole.start, ["# ", text, self.file.newline()].concat())
    }

    /// The line must belong to an entry's comment, because only then is it sure to have a line end.
    pub(crate) fn insert_below(&self, line: &Line, text: &str) -> Edit {
        Edit::insert(line.whole.end, ["# ", text, self.file.newline()].concat())
    }

    /// The command that removes a package line; `None` for a negated line.
    pub(crate) fn drop_command(&self, line: &Line) -> Option<SuggestedCommand> {
        (!line.is_negated()).then(|| self.drop_with(&[line.subject()]))
    }

    /// `mask drop` on this file.
    pub(crate) fn drop_with(&self, words: &[&str]) -> SuggestedCommand {
        let facts = self.context.facts;
        let file = facts.operand(self.path);
        let mut arguments = [&["mask", "drop"], words].concat();
        if self.path != Path::new(MAIN_MASK) || !facts.holds_current_directory() {
            arguments.extend(["--file", &file]);
        }
        SuggestedCommand::writing(&arguments)
    }
}
