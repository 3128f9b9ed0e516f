//! Splits a mask into lines, in which every byte has a place, and groups them into its parts.

use std::ops::Range;

use super::NO_BREAK_SPACE;
use super::author::AuthorLine;
use crate::syntax::{BOM, Span, SyntaxError, after_bom};

pub const HEADER: &str = "# Uses GLEP 84 format";
const END_OF_EXAMPLES: &str = "#--- END OF EXAMPLES ---";
const COPYRIGHT_OPENINGS: [&str; 5] = [
    "# Copyright",
    "# Distributed under",
    "# SPDX-",
    "# $Header",
    "# $Id",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LineKind {
    Blank,
    /// The GLEP 84 header, which reads as a blank line.
    Header,
    Comment,
    Package,
}

#[derive(Debug, Clone, Copy)]
pub struct Line<'a> {
    pub kind: LineKind,
    /// The whole line with its line end.
    pub whole: Span,
    /// The line without white space at its ends, and where that starts.
    pub content: &'a str,
    start: usize,
}

impl<'a> Line<'a> {
    pub fn span(&self) -> Span {
        Span::new(self.start, self.start + self.content.len())
    }

    /// Its line end, with any carriage returns; empty if it has none.
    pub fn end(&self, source: &str) -> Span {
        Span::new(
            self.whole.start + self.whole.of(source).trim_end_matches(['\r', '\n']).len(),
            self.whole.end,
        )
    }

    /// The white space before and after the content, where there is any.
    pub fn margins(&self, source: &str) -> impl Iterator<Item = Span> {
        let (content, end) = (self.span(), self.end(source).start);
        [
            Span::new(self.whole.start, content.start),
            Span::new(content.end, end),
        ]
        .into_iter()
        .filter(|margin| !margin.is_empty())
    }

    /// What follows a comment's `#` and one space.
    pub fn text(&self) -> &'a str {
        let rest = self.content.strip_prefix('#').unwrap_or_default();
        rest.strip_prefix([' ', '\t', NO_BREAK_SPACE])
            .unwrap_or(rest)
    }

    pub fn text_span(&self) -> Span {
        Span::new(self.span().end - self.text().len(), self.span().end)
    }

    /// Whether it parts blocks.
    pub fn is_gap(&self) -> bool {
        matches!(self.kind, LineKind::Blank | LineKind::Header)
    }

    pub fn is_bare(&self) -> bool {
        self.content == "#"
    }

    pub fn is_separation(&self) -> bool {
        self.content
            .strip_prefix("# -----")
            .is_some_and(|rest| rest.ends_with("-----"))
    }

    /// A rule or banner, which cannot be part of an entry's comment.
    pub fn is_decoration(&self) -> bool {
        self.is_separation() || self.content.starts_with("##") || self.content.starts_with("#---")
    }

    pub fn author(&self) -> Option<AuthorLine<'a>> {
        AuthorLine::parse(self.text())
    }
}

/// Ranges here are of lines.
#[derive(Debug, Clone)]
pub struct Entry {
    /// Empty if the entry has no comment.
    pub comment: Range<usize>,
    /// From the first package line; it may hold blank lines and comments.
    pub list: Range<usize>,
}

#[derive(Debug)]
pub struct MaskFile<'a> {
    pub source: &'a str,
    pub lines: Vec<Line<'a>>,
    pub copyright: Range<usize>,
    pub entries: Vec<Entry>,
    pub strays: Vec<Range<usize>>,
    pub footer: Option<usize>,
    pub has_header: bool,
}

pub fn parse(source: &str) -> Result<MaskFile<'_>, SyntaxError> {
    let lines = split_lines(source)?;
    let start = lines.iter().take_while(|line| line.is_gap()).count();
    let is_copyright = |line: &&Line| {
        COPYRIGHT_OPENINGS
            .iter()
            .any(|opening| line.content.starts_with(opening))
    };
    let copyright = start..start + lines[start..].iter().take_while(is_copyright).count();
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
    file.group();
    Ok(file)
}

fn split_lines(source: &str) -> Result<Vec<Line<'_>>, SyntaxError> {
    let (mut lines, mut offset, mut is_top) = (Vec::new(), after_bom(source), true);
    for raw in source[offset..].split_inclusive('\n') {
        let whole = Span::new(offset, offset + raw.len());
        let span = whole.trim(source, crate::syntax::xml::text::is_space);
        let content = span.of(source);
        // Package managers disagree on whether a lone CR ends a line, so we cannot know what is masked.
        if let Some(at) = content.find(['\r', '\0']) {
            let message = match content.as_bytes()[at] {
                b'\r' => "a line ends in a lone carriage return; save the file with LF line ends",
                _ => "the file holds a NUL byte, so it is binary or UTF-16; save it as UTF-8",
            };
            return Err(SyntaxError::new(span.start + at, message));
        }
        // Taking away the space before it would make it the file's mark, and so change how this line is read.
        if content.starts_with(BOM)
            && source[after_bom(source)..span.start]
                .bytes()
                .rev()
                .all(|byte| byte.is_ascii_whitespace())
        {
            return Err(SyntaxError::new(
                span.start,
                "a byte order mark stands here, and not at the very start; delete it",
            ));
        }
        let kind = match content.chars().next() {
            None => LineKind::Blank,
            Some('#') if is_top && is_header(content) => LineKind::Header,
            Some('#') => LineKind::Comment,
            Some(_) => LineKind::Package,
        };
        is_top &= kind != LineKind::Package;
        lines.push(Line {
            kind,
            whole,
            content,
            start: if content.is_empty() {
                whole.start
            } else {
                span.start
            },
        });
        offset = whole.end;
    }
    Ok(lines)
}

fn is_header(content: &str) -> bool {
    let letters = |text| {
        str::chars(text)
            .filter(|character| !character.is_whitespace())
            .map(|character| character.to_ascii_lowercase())
    };
    letters(content).eq(letters(HEADER))
}

impl<'a> MaskFile<'a> {
    fn group(&mut self) {
        let is_package = |line: &Line| line.kind == LineKind::Package;
        let (Some(first), Some(last)) = (
            self.lines.iter().position(is_package),
            self.lines.iter().rposition(is_package),
        ) else {
            return;
        };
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
                    above.list.end = block.end
                }
                (Some(start), _) => self.entries.push(Entry {
                    comment: block.start..start,
                    list: start..block.end,
                }),
            }
            continues_list = list_start.is_some();
        }
    }

    /// Where the comment that runs down to the line `end` starts, leaving out the copyright notice and documentation.
    pub fn comment_start(&self, end: usize) -> usize {
        let is_above = |index: usize| {
            let line = &self.lines[index];
            line.kind != LineKind::Comment
                || line.content == END_OF_EXAMPLES
                || (line.is_separation()
                    && self
                        .lines
                        .get(index + 1)
                        .is_some_and(|below| below.author().is_some()))
        };
        (self.copyright.end..end)
            .rev()
            .find(|&index| is_above(index))
            .map_or(self.copyright.end.min(end), |index| index + 1)
    }

    /// The runs of non-blank lines, each cut again where an author line stands below a package line.
    fn blocks(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let (mut blocks, mut start, mut has_package) = (Vec::new(), range.start, false);
        for index in range.clone() {
            let line = &self.lines[index];
            if line.is_gap() {
                blocks.push(start..index);
                (start, has_package) = (index + 1, false);
            } else if has_package && line.author().is_some() {
                let cut = index
                    - self.lines[..index]
                        .iter()
                        .rev()
                        .take_while(|above| above.is_bare())
                        .count();
                blocks.push(start..cut);
                (start, has_package) = (cut, false);
            }
            has_package |= line.kind == LineKind::Package;
        }
        blocks.push(start..range.end);
        blocks.retain(|block| !block.is_empty());
        blocks
    }

    pub fn comment(&self, entry: &Entry) -> &[Line<'a>] {
        &self.lines[entry.comment.clone()]
    }

    pub fn list(&self, entry: &Entry) -> &[Line<'a>] {
        &self.lines[entry.list.clone()]
    }

    /// The bytes of whole lines. The range must start at a line that exists.
    pub fn span(&self, lines: Range<usize>) -> Span {
        let start = self.lines[lines.start].whole.start;
        Span::new(
            start,
            self.lines[lines]
                .last()
                .map_or(start, |last| last.whole.end),
        )
    }

    pub fn newline(&self) -> &'static str {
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
