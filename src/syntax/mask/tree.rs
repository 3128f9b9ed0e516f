//! Groups the lines of a mask into its parts: the copyright notice, the entries and the footer.

use std::ops::Range;

use super::line::{Line, LineKind, first_text, split_lines};
use super::package_line::LineForm;
use crate::syntax::{Span, SyntaxError};

const COPYRIGHT_OPENINGS: [&str; 5] = [
    "# Copyright",
    "# Distributed under",
    "# SPDX-",
    "# $Header",
    "# $Id",
];

/// The ranges are indexes into `MaskFile::lines`.
#[derive(Debug, Clone)]
pub(crate) struct Entry {
    /// Empty if the entry has no comment.
    pub(crate) comment: Range<usize>,
    /// Starts at the first package line, and may include blank lines and comments.
    pub(crate) list: Range<usize>,
}

#[derive(Debug)]
pub(crate) struct MaskFile<'a> {
    pub(crate) source: &'a str,
    pub(crate) lines: Vec<Line<'a>>,
    pub(crate) copyright: Range<usize>,
    pub(crate) entries: Vec<Entry>,
    pub(crate) strays: Vec<Range<usize>>,
    pub(crate) footer: Option<usize>,
    pub(crate) has_header: bool,
    /// Whether a comment inside a list is a remark on the line below it, as in the sister files.
    pub(crate) has_remarks: bool,
}

/// What a blank line between two package lines means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum BlankInList {
    /// The blank line only groups the lines, and the comment above applies to both groups, as in GLEP 84.
    Groups,
    EndsEntry,
}

pub(crate) fn parse(source: &str) -> Result<MaskFile<'_>, SyntaxError> {
    parse_with(source, BlankInList::Groups)
}

/// Parses a sister file such as `package.use.mask`, whose entries need no comment.
pub(crate) fn parse_sister(source: &str, form: LineForm) -> Result<MaskFile<'_>, SyntaxError> {
    let mut file = parse_with(source, BlankInList::EndsEntry)?;
    for line in &mut file.lines {
        line.may_have_star = form == LineForm::SystemSet;
    }
    file.has_remarks = true;
    Ok(file)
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
        has_remarks: false,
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
    /// documentation are never part of that comment.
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

    /// Whether the file says nothing beyond its copyright notice and GLEP 84's header.
    pub(crate) fn has_only_header(&self) -> bool {
        self.lines[self.copyright.end..]
            .iter()
            .all(|line| line.is_gap() || line.content == super::HEADER)
    }

    /// The package lines of all entries.
    pub(crate) fn package_lines(&self) -> impl Iterator<Item = &Line<'a>> {
        self.entries
            .iter()
            .flat_map(|entry| self.packages(entry))
            .map(|(_, line)| line)
    }

    /// If the GLEP 84 header is misplaced inside the first entry's comment, the lines of that whole comment.
    pub(crate) fn comment_around_header(&self) -> Option<Range<usize>> {
        let below = &self.entries.first()?.comment;
        let header = below.start.checked_sub(1)?;
        let start = self.comment_start(header);
        let is_inside = self.lines[header].kind == LineKind::Header
            && first_text(&self.lines[start..header])?.author().is_some()
            && first_text(&self.lines[below.clone()]).is_none_or(|line| line.author().is_none());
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
