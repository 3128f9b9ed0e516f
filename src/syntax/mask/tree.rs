//! Splits a mask into lines, in which every byte has a place, and groups them into its parts.

use std::ops::Range;

use super::author::AuthorLine;
use crate::syntax::atom::Atom;
use crate::syntax::xml::text::is_space;
use crate::syntax::{BOM, NO_BREAK_SPACE, Span, SyntaxError, after_bom};

pub(crate) const HEADER: &str = "# Uses GLEP 84 format";
const END_OF_EXAMPLES: &str = "#--- END OF EXAMPLES ---";
const COPYRIGHT_OPENINGS: [&str; 5] = [
    "# Copyright",
    "# Distributed under",
    "# SPDX-",
    "# $Header",
    "# $Id",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LineKind {
    Blank,
    /// The GLEP 84 header, which reads as a blank line.
    Header,
    Comment,
    Package,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Line<'a> {
    pub kind: LineKind,
    /// The whole line with its line end.
    pub whole: Span,
    /// The line without white space at its ends, and where that starts.
    pub content: &'a str,
    start: usize,
}

impl<'a> Line<'a> {
    pub(crate) fn span(&self) -> Span {
        Span::new(self.start, self.start + self.content.len())
    }

    /// Its line end, with any carriage returns; empty if it has none.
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

    /// Whether it separates blocks.
    pub(crate) fn is_gap(&self) -> bool {
        matches!(self.kind, LineKind::Blank | LineKind::Header)
    }

    /// A package line's first word, without the `-` that undoes a line of a parent.
    pub(crate) fn subject(&self) -> &'a str {
        let word = self.content.split_whitespace().next().unwrap_or_default();
        word.strip_prefix('-').unwrap_or(word)
    }

    /// The `category/package` that a package line is about.
    pub(crate) fn package(&self) -> Option<&'a str> {
        let without_repository = self.subject().split("::").next()?;
        Some(Atom::parse_loosely(without_repository).ok()?.name)
    }

    pub(crate) fn subject_start(&self) -> usize {
        self.start + usize::from(self.is_negated())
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

    /// A rule or banner, which cannot be part of an entry's comment.
    pub(crate) fn is_decoration(&self) -> bool {
        self.is_separation() || self.content.starts_with("##") || self.content.starts_with("#---")
    }

    pub(crate) fn author(&self) -> Option<AuthorLine<'a>> {
        AuthorLine::parse(self.text())
    }
}

/// Ranges here are of lines.
#[derive(Debug, Clone)]
pub(crate) struct Entry {
    /// Empty if the entry has no comment.
    pub comment: Range<usize>,
    /// From the first package line; it may hold blank lines and comments.
    pub list: Range<usize>,
}

#[derive(Debug)]
pub(crate) struct MaskFile<'a> {
    pub source: &'a str,
    pub lines: Vec<Line<'a>>,
    pub copyright: Range<usize>,
    pub entries: Vec<Entry>,
    pub strays: Vec<Range<usize>>,
    pub footer: Option<usize>,
    pub has_header: bool,
}

/// What a blank line between two package lines means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum BlankInList {
    /// As in GLEP 84, the comment above holds for both.
    Groups,
    EndsEntry,
}

pub(crate) fn parse(source: &str) -> Result<MaskFile<'_>, SyntaxError> {
    parse_with(source, BlankInList::Groups)
}

/// For `package.use.mask` and its like, whose entries need no comment.
pub(crate) fn parse_sister(source: &str) -> Result<MaskFile<'_>, SyntaxError> {
    parse_with(source, BlankInList::EndsEntry)
}

fn parse_with(source: &str, blank: BlankInList) -> Result<MaskFile<'_>, SyntaxError> {
    let lines = split_lines(source)?;
    let copyright = copyright_notice(&lines);
    let has_header = lines.iter().any(|line| line.kind == LineKind::Header);
    let mut file = MaskFile {
        source,
        lines,
        copyright,
        entries: Vec::new(),
        strays: Vec::new(),
        footer: None,
        has_header,
    };
    file.group(blank);
    Ok(file)
}

fn copyright_notice(lines: &[Line]) -> Range<usize> {
    let start = lines.iter().take_while(|line| line.is_gap()).count();
    let is_opening = |line: &&Line| {
        COPYRIGHT_OPENINGS
            .iter()
            .any(|opening| line.content.starts_with(opening))
    };
    let openings_end = start + lines[start..].iter().take_while(is_opening).count();
    if openings_end == start {
        return start..start;
    }
    let is_licence_text = |line: &&Line| {
        line.kind == LineKind::Comment
            && !line.is_bare()
            && !line.is_decoration()
            && line.author().is_none()
    };
    let end = openings_end
        + lines[openings_end..]
            .iter()
            .take_while(is_licence_text)
            .count();
    // Text right above a package is that package's comment.
    if lines
        .get(end)
        .is_some_and(|next| next.kind == LineKind::Package)
    {
        return start..openings_end;
    }
    start..end
}

fn split_lines(source: &str) -> Result<Vec<Line<'_>>, SyntaxError> {
    let mut lines = Vec::with_capacity(memchr::memchr_iter(b'\n', source.as_bytes()).count() + 1);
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
            SyntaxError::new(offset, "a line ends in a lone carriage return")
                .help("save the file with LF line ends")
        } else {
            SyntaxError::new(
                offset,
                "the file holds a NUL byte, so it is binary or UTF-16",
            )
            .help("save it as UTF-8")
        });
    }
    // Removing the space before it would make it the file's mark, and so change this line.
    let before = &source[after_bom(source)..span.start];
    if content.starts_with(BOM) && before.trim_ascii_end().is_empty() {
        let problem = "a byte order mark stands here, and not at the very start";
        return Err(SyntaxError::new(span.start, problem).help("delete it"));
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

impl<'a> MaskFile<'a> {
    fn group(&mut self, blank: BlankInList) {
        let is_package = |line: &Line| line.kind == LineKind::Package;
        let Some(first) = self.lines.iter().position(is_package) else {
            return;
        };
        let last = self.lines.iter().rposition(is_package).unwrap_or(first);
        self.footer = (last..self.lines.len()).find(|&index| self.lines[index].is_separation());
        let body = self.comment_start(first)..self.footer.unwrap_or(self.lines.len());
        if let Some(separation) =
            (self.copyright.end..body.start).find(|&index| self.lines[index].is_separation())
        {
            self.strays = self.blocks(separation + 1..body.start);
        }
        let mut continues_list = false;
        for block in self.blocks(body) {
            let list_start = block.clone().find(|&index| is_package(&self.lines[index]));
            match (list_start, self.entries.last_mut()) {
                (None, _) => self.strays.push(block),
                (Some(start), Some(above)) if start == block.start && continues_list => {
                    above.list.end = block.end;
                }
                (Some(start), _) => self.entries.push(Entry {
                    comment: block.start..start,
                    list: start..block.end,
                }),
            }
            continues_list = list_start.is_some() && blank == BlankInList::Groups;
        }
    }

    /// The first line of the comment that ends above the line `end`. The copyright notice and the
    /// documentation are no part of it.
    pub(crate) fn comment_start(&self, end: usize) -> usize {
        let mut start = end;
        while start > self.copyright.end && !self.bounds_comment(start - 1) {
            start -= 1;
        }
        start
    }

    /// Whether a comment can start only below this line.
    fn bounds_comment(&self, index: usize) -> bool {
        let line = &self.lines[index];
        if line.kind != LineKind::Comment || line.ends_examples() {
            return true;
        }
        line.is_separation() && self.lines.get(index + 1).and_then(Line::author).is_some()
    }

    /// The runs of non-blank lines, each split again at an author line below a package line.
    fn blocks(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let mut blocks = Vec::new();
        let mut start = range.start;
        let mut has_package = false;
        for index in range.clone() {
            let line = &self.lines[index];
            if line.is_gap() {
                if start < index {
                    blocks.push(start..index);
                }
                start = index + 1;
                has_package = false;
            } else if has_package && line.author().is_some() {
                let bare_lines = self.lines[..index]
                    .iter()
                    .rev()
                    .take_while(|above| above.is_bare())
                    .count();
                blocks.push(start..index - bare_lines);
                start = index - bare_lines;
                has_package = false;
            }
            has_package |= line.kind == LineKind::Package;
        }
        if start < range.end {
            blocks.push(start..range.end);
        }
        blocks
    }

    pub(crate) fn comment(&self, entry: &Entry) -> &[Line<'a>] {
        &self.lines[entry.comment.clone()]
    }

    pub(crate) fn list(&self, entry: &Entry) -> &[Line<'a>] {
        &self.lines[entry.list.clone()]
    }

    /// An entry's package lines, with their indexes.
    pub(crate) fn packages(&self, entry: &Entry) -> impl Iterator<Item = (usize, &Line<'a>)> {
        entry
            .list
            .clone()
            .zip(self.list(entry))
            .filter(|(_, line)| line.kind == LineKind::Package)
    }

    /// If the header has strayed into the first entry's comment, that whole comment.
    pub(crate) fn comment_around_header(&self) -> Option<Range<usize>> {
        let below = &self.entries.first()?.comment;
        let header = below.start.checked_sub(1)?;
        let start = self.comment_start(header);
        let first_text =
            |lines: Range<usize>| self.lines[lines].iter().find(|line| !line.is_bare());
        let is_inside = self.lines[header].kind == LineKind::Header
            && first_text(start..header)?.author().is_some()
            && first_text(below.clone()).is_none_or(|line| line.author().is_none());
        is_inside.then_some(start..below.end)
    }

    /// The bytes of whole lines. The range must start at a line that exists.
    pub(crate) fn span(&self, lines: Range<usize>) -> Span {
        let start = self.lines[lines.start].whole.start;
        Span::new(
            start,
            self.lines[lines]
                .last()
                .map_or(start, |last| last.whole.end),
        )
    }

    pub(crate) fn newline(&self) -> &'static str {
        if self
            .lines
            .first()
            .is_some_and(|line| line.whole.of(self.source).ends_with("\r\n"))
        {
            "\r\n"
        } else {
            "\n"
        }
    }
}
