//! Splits a mask file into lines, without losing a byte.

use super::author::AuthorLine;
use crate::syntax::atom::Atom;
use crate::syntax::conflict::require_no_conflict;
use crate::syntax::xml::text::is_space;
use crate::syntax::{BOM, NO_BREAK_SPACE, Span, SyntaxError, after_bom, misplaced_bom};

pub(crate) const HEADER: &str = "# Uses GLEP 84 format";

/// GLEP 84's limit on the characters in a line of a comment.
pub(crate) const WIDTH: usize = 80;

/// Limits memory use: a parsed line and its findings take far more memory than the line's text.
const MAX_LINES: usize = 250_000;
const END_OF_EXAMPLES: &str = "#--- END OF EXAMPLES ---";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LineKind {
    Blank,
    /// The GLEP 84 header, which separates blocks as a blank line does.
    Header,
    Comment,
    Package,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Line<'a> {
    pub(crate) kind: LineKind,
    /// The whole line with its line end.
    pub(crate) whole: Span,
    /// The line without white space at its ends. `start` is its offset in the file.
    pub(crate) content: &'a str,
    start: usize,
    /// Whether a `*` may precede the subject, as in the file `packages`.
    pub(super) may_have_star: bool,
}

/// A flag or keyword after a line's package.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Word<'a> {
    pub(crate) text: &'a str,
    pub(crate) span: Span,
}

impl<'a> Word<'a> {
    /// The word without its negating `-`.
    pub(crate) fn name(self) -> &'a str {
        self.text.strip_prefix('-').unwrap_or(self.text)
    }
}

impl<'a> Line<'a> {
    pub(crate) fn span(&self) -> Span {
        Span::new(self.start, self.start + self.content.len())
    }

    /// The line's end, with any carriage returns; empty if it has none.
    pub(crate) fn end(&self, source: &str) -> Span {
        Span::new(
            self.whole.start + self.whole.of(source).trim_end_matches(['\r', '\n']).len(),
            self.whole.end,
        )
    }

    /// The white space before and after the content, where there is any.
    pub(crate) fn margins(&self, source: &str) -> impl Iterator<Item = Span> {
        let content = self.span();
        let end = self.end(source).start;
        [
            Span::new(self.whole.start, content.start),
            Span::new(content.end, end),
        ]
        .into_iter()
        .filter(|margin| !margin.is_empty())
    }

    /// What follows a comment's `#` and one space.
    pub(crate) fn text(&self) -> &'a str {
        let rest = self.content.strip_prefix('#').unwrap_or_default();
        rest.strip_prefix([' ', '\t', NO_BREAK_SPACE])
            .unwrap_or(rest)
    }

    pub(crate) fn text_span(&self) -> Span {
        Span::new(self.span().end - self.text().len(), self.span().end)
    }

    /// Whether the line separates blocks.
    pub(crate) fn is_gap(&self) -> bool {
        matches!(self.kind, LineKind::Blank | LineKind::Header)
    }

    /// A package line's first word, without the `-` that undoes a parent profile's line, and without
    /// the `*` of the system set.
    pub(crate) fn subject(&self) -> &'a str {
        let word = self.content.split_whitespace().next().unwrap_or_default();
        &word[self.marks_length().min(word.len())..]
    }

    fn marks_length(&self) -> usize {
        let after_minus = usize::from(self.is_negated());
        after_minus
            + usize::from(self.may_have_star && self.content[after_minus..].starts_with('*'))
    }

    /// The words after the first, up to a comment.
    pub(crate) fn words(&self) -> impl Iterator<Item = Word<'a>> + use<'a> {
        let Self { content, start, .. } = *self;
        let mut done = 0;
        let all = content.split_whitespace().map(move |text| {
            let at = done + content[done..].len() - content[done..].trim_start().len();
            done = at + text.len();
            Word {
                text,
                span: Span::new(start + at, start + done),
            }
        });
        all.skip(1).take_while(|word| !word.text.starts_with('#'))
    }

    /// A package line up to its last word, without a comment after that.
    pub(crate) fn without_comment(&self) -> &'a str {
        let first_end = self
            .content
            .find(char::is_whitespace)
            .unwrap_or(self.content.len());
        let end = self
            .words()
            .last()
            .map_or(first_end, |word| word.span.end - self.start);
        &self.content[..end]
    }

    /// Whether a later word looks like a package too. Such a line is never deleted because of its first package.
    pub(crate) fn has_second_package(&self) -> bool {
        self.words().any(|word| word.text.contains('/'))
    }

    /// The `category/package` that a package line is about.
    pub(crate) fn package(&self) -> Option<&'a str> {
        let without_repository = self.subject().split("::").next()?;
        Some(Atom::parse_loosely(without_repository).ok()?.name)
    }

    /// Whether `name` equals the line's subject as written, or the subject's `category/package`.
    pub(crate) fn is_about(&self, name: &str) -> bool {
        self.subject() == name || self.package() == Some(name)
    }

    pub(crate) fn subject_start(&self) -> usize {
        self.start + self.marks_length()
    }

    pub(crate) fn is_negated(&self) -> bool {
        self.content.starts_with('-')
    }

    pub(crate) fn is_bare(&self) -> bool {
        self.content == "#"
    }

    pub(crate) fn is_separation(&self) -> bool {
        self.content
            .strip_prefix("# -----")
            .is_some_and(|rest| rest.ends_with("-----"))
    }

    /// The line that ends the documentation in `::gentoo`.
    pub(crate) fn ends_examples(&self) -> bool {
        self.content == END_OF_EXAMPLES
    }

    /// Whether the line is a horizontal rule or a banner, which cannot be part of an entry's comment.
    pub(crate) fn is_decoration(&self) -> bool {
        self.is_separation() || self.content.starts_with("##") || self.content.starts_with("#---")
    }

    pub(crate) fn author(&self) -> Option<AuthorLine<'a>> {
        AuthorLine::parse(self.text())
    }
}

/// The first line of a comment that is more than a bare `#`.
pub(crate) fn first_text<'c, 'a>(comment: &'c [Line<'a>]) -> Option<&'c Line<'a>> {
    comment.iter().find(|line| !line.is_bare())
}

pub(super) fn split_lines(source: &str) -> Result<Vec<Line<'_>>, SyntaxError> {
    let count = memchr::memchr_iter(b'\n', source.as_bytes()).count();
    if count > MAX_LINES {
        let problem = format!("the file is longer than the limit of {MAX_LINES} lines");
        return Err(SyntaxError::new(0, problem).always_error());
    }
    require_no_conflict(source)?;
    let mut lines = Vec::with_capacity(count + 1);
    let mut offset = after_bom(source);
    let mut is_above_packages = true;
    for raw in source[offset..].split_inclusive('\n') {
        let whole = Span::new(offset, offset + raw.len());
        let span = whole.trim(source, is_space);
        require_readable(source, span)?;
        let content = span.of(source);
        let kind = match content.chars().next() {
            None => LineKind::Blank,
            Some('#') if is_above_packages && is_header(content) => LineKind::Header,
            Some('#') => LineKind::Comment,
            Some(_) => LineKind::Package,
        };
        is_above_packages &= kind != LineKind::Package;
        let start = if content.is_empty() {
            whole.start
        } else {
            span.start
        };
        lines.push(Line {
            kind,
            whole,
            content,
            start,
            may_have_star: false,
        });
        offset = whole.end;
    }
    Ok(lines)
}

/// Refuses a line that package managers may read in different ways.
fn require_readable(source: &str, span: Span) -> Result<(), SyntaxError> {
    let content = span.of(source);
    if let Some(at) = content.find(['\r', '\0']) {
        let offset = span.start + at;
        return Err(if content[at..].starts_with('\r') {
            SyntaxError::new(
                offset,
                "a line ends in a carriage return (CR) without an LF",
            )
            .help("save the file with LF line ends")
        } else {
            SyntaxError::new(
                offset,
                "the file contains a NUL byte, so it is binary or UTF-16",
            )
            .help("save the file as UTF-8")
        });
    }
    // Removing the white space before this U+FEFF would make it the file's byte order mark, and so change the line.
    let before = &source[after_bom(source)..span.start];
    if content.starts_with(BOM) && before.trim_ascii_end().is_empty() {
        return Err(misplaced_bom(span.start));
    }
    Ok(())
}

fn is_header(content: &str) -> bool {
    lower_case_letters(content).eq(lower_case_letters(HEADER))
}

fn lower_case_letters(text: &str) -> impl Iterator<Item = char> {
    text.chars()
        .filter(|character| !character.is_whitespace())
        .map(|character| character.to_ascii_lowercase())
}
