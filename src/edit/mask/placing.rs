//! Puts lines into an existing entry or a new one, and takes lines out.

use std::collections::BTreeMap;

use crate::files::kind::FileKind;
use crate::fix::Edit;
use crate::fix::mask::{LineChange, LineRemoval, remove_lines, remove_words};
use crate::syntax::mask::{Entry, HEADER, Line, LineKind, MaskFile, Word};
use crate::syntax::{Span, after_bom};

#[derive(Default)]
pub(super) struct LineInsertion {
    pub(super) edits: Vec<Edit>,
    pub(super) changes: Vec<LineChange>,
}

impl LineInsertion {
    pub(super) fn as_new_entry(
        file: &MaskFile,
        kind: FileKind,
        comment: &[String],
        lines: &[&Line],
    ) -> Self {
        let comment = comment.iter().map(String::as_str);
        let texts: Vec<&str> = comment
            .chain(lines.iter().map(|line| line.content))
            .collect();
        let mut result = Self::default();
        let edit = insertion(file, kind, &texts.join(file.newline()));
        if texts.len() == lines.len() {
            result.delete_mark_before(file, edit.span.start);
        }
        result.add(file, edit, lines);
        result
    }

    /// Inserts `lines` in order if the entry's lines are sorted, and otherwise at the end.
    pub(super) fn into_entry(file: &MaskFile, entry: &Entry, lines: &[&Line]) -> Self {
        let present: Vec<&Line> = file.packages(entry).map(|(_, line)| line).collect();
        let orders: [SortKey; 2] = [by_package, by_text];
        let order = orders
            .into_iter()
            .find(|key| present.is_sorted_by_key(|line| key(line)));
        let mut lines = lines.to_vec();
        if let Some(key) = order {
            lines.sort_by_key(|line| key(line));
        }
        let mut by_offset = BTreeMap::<usize, Vec<&Line>>::new();
        for new in lines {
            let count =
                present.partition_point(|line| order.is_none_or(|key| key(line) <= key(new)));
            let above = present[..count].last();
            let offset = above.map_or(file.lines[entry.list.start].whole.start, |line| {
                line.whole.end
            });
            by_offset.entry(offset).or_default().push(new);
        }

        let newline = file.newline();
        let mut result = Self::default();
        for (offset, lines) in by_offset {
            let texts: Vec<&str> = lines.iter().map(|line| line.content).collect();
            let text = if offset == file.source.len() && !file.source.ends_with('\n') {
                [newline, &texts.join(newline)].concat()
            } else {
                [&texts.join(newline), newline].concat()
            };
            result.delete_mark_before(file, offset);
            result.add(file, Edit::insert(offset, text), &lines);
        }
        result
    }

    /// Portage skips a package line that has a byte order mark before it.
    fn delete_mark_before(&mut self, file: &MaskFile, offset: usize) {
        if offset > 0 && offset == after_bom(file.source) {
            self.edits.push(Edit::delete(Span::new(0, offset)));
        }
    }

    fn add(&mut self, file: &MaskFile, edit: Edit, lines: &[&Line]) {
        let at = line_start_from(file, edit.span.start);
        self.changes
            .extend(lines.iter().map(|line| LineChange::Insert {
                at,
                text: line.content.into(),
            }));
        self.edits.push(edit);
    }
}

/// Removes the entry's lines that `is_line_taken` selects. If there are none, removes the selected words instead.
pub(super) fn take_out(
    file: &MaskFile,
    entry: &Entry,
    is_line_taken: &dyn Fn(&Line) -> bool,
    is_word_taken: &dyn Fn(&Line, Word) -> bool,
) -> LineRemoval {
    let taken = file.packages(entry).filter(|(_, line)| is_line_taken(line));
    let indexes: Vec<usize> = taken.map(|(index, _)| index).collect();
    if indexes.is_empty() {
        remove_words(file, entry, is_word_taken)
    } else {
        remove_lines(file, entry, &indexes)
    }
}

type SortKey = for<'a> fn(&Line<'a>) -> (&'a str, &'a str);

fn by_package<'a>(line: &Line<'a>) -> (&'a str, &'a str) {
    (line.package().unwrap_or(line.subject()), line.content)
}

fn by_text<'a>(line: &Line<'a>) -> (&'a str, &'a str) {
    (line.content, "")
}

/// Where a new entry would start.
pub(super) fn start_of_new_entry(file: &MaskFile, kind: FileKind) -> usize {
    insertion(file, kind, "").span.start
}

/// The index of the second of two separation lines with nothing between them. GLEP 84 puts entries between the two.
fn empty_body_end(file: &MaskFile) -> Option<usize> {
    let texts: Vec<usize> = (0..file.lines.len())
        .filter(|&index| !file.lines[index].is_gap())
        .collect();
    let pair = texts
        .windows(2)
        .find(|pair| pair.iter().all(|&index| file.lines[index].is_separation()))?;
    Some(pair[1])
}

/// An insertion at the end of a last line that has no newline comes after that line.
fn line_start_from(file: &MaskFile, offset: usize) -> usize {
    if offset == file.source.len() {
        offset + 1
    } else {
        offset
    }
}

/// Inserts `text` above the first entry that has a comment. Package lines without a comment must stay above, or they
/// would read as part of the new entry.
fn insertion(file: &MaskFile, kind: FileKind, text: &str) -> Edit {
    let newline = file.newline();
    if let Some(entry) = file.entries.iter().find(|entry| !entry.comment.is_empty()) {
        return Edit::insert(
            file.lines[entry.comment.start].whole.start,
            [text, newline, newline].concat(),
        );
    }
    if file.entries.is_empty()
        && let Some(footer) = empty_body_end(file)
    {
        let gap = if file.lines[footer - 1].is_gap() {
            ""
        } else {
            newline
        };
        return Edit::insert(
            file.lines[footer].whole.start,
            [gap, text, newline, newline].concat(),
        );
    }
    let end = file
        .entries
        .last()
        .map_or(file.lines.len(), |entry| entry.list.end);
    let Some(above) = file.lines[..end].last() else {
        let header = if kind == FileKind::Mask {
            [HEADER, newline, newline].concat()
        } else {
            String::new()
        };
        return Edit::insert(file.source.len(), [&header, text, newline].concat());
    };
    let new = if !above.whole.of(file.source).ends_with('\n') {
        [newline, newline, text].concat()
    } else if above.kind == LineKind::Blank && kind != FileKind::Mask {
        // Keep the trailing blank line, so that the file ends the same way even after the entry is dropped.
        [text, newline, newline].concat()
    } else if above.kind == LineKind::Blank {
        [text, newline].concat()
    } else {
        [newline, text, newline].concat()
    };
    Edit::insert(above.whole.end, new)
}
