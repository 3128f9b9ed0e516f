//! Edits to the package lines of a mask. Each comes with a `LineChange` that declares it to the engine.

use std::ops::Range;

use super::Edit;
use crate::syntax::Span;
use crate::syntax::atom::Atom;
use crate::syntax::mask::{Entry, Line, LineKind, MaskFile, Word};

/// A change to a line that package managers read. The engine rejects any such change that no fix has declared.
#[derive(Debug, Clone)]
pub(crate) enum LineChange {
    /// `at` is an offset in the line.
    Remove {
        at: usize,
    },
    Replace {
        at: usize,
        text: String,
    },
    /// A new line, inserted above the line at offset `at`.
    Insert {
        at: usize,
        text: String,
    },
}

impl LineChange {
    pub(crate) fn offset(&self) -> usize {
        match *self {
            Self::Remove { at } | Self::Replace { at, .. } | Self::Insert { at, .. } => at,
        }
    }
}

pub(crate) struct LineRemoval {
    pub edits: Vec<Edit>,
    pub changes: Vec<LineChange>,
}

/// Removes package lines of one entry, given by their ascending `indexes`. If no package line remains,
/// the entry's comment and one blank line are deleted too.
pub(crate) fn remove_lines(file: &MaskFile, entry: &Entry, indexes: &[usize]) -> LineRemoval {
    let mut runs: Vec<Range<usize>> = Vec::new();
    if let Some(&last) = indexes.last()
        && indexes.len() == file.packages(entry).count()
    {
        // A banner above the comment belongs to a whole section, so it stays.
        let banner = file.comment(entry).iter().rposition(Line::is_decoration);
        let start = entry.comment.start + banner.map_or(0, |index| index + 1);
        let is_blank_needed =
            banner.is_some() || kind_above(file, start) == Some(LineKind::Package);
        runs.push(with_blank_line(file, start..last + 1, !is_blank_needed));
    } else {
        for run in indexes.chunk_by(|one, next| one + 1 == *next) {
            let mut run = run[0]..run[0] + run.len();
            if !is_remark_continued(file, entry, run.end) {
                run.start = start_of_remark(file, entry, run.start);
            }
            let starts_group = run.start == entry.list.start
                || kind_above(file, run.start) == Some(LineKind::Blank);
            let run = with_blank_line(file, run, starts_group);
            match runs.last_mut() {
                Some(earlier) if earlier.end >= run.start => earlier.end = run.end,
                _ => runs.push(run),
            }
        }
    }
    LineRemoval {
        edits: runs
            .into_iter()
            .map(|run| Edit::delete(span_to_delete(file, run)))
            .collect(),
        changes: indexes
            .iter()
            .map(|&index| LineChange::Remove {
                at: file.lines[index].span().start,
            })
            .collect(),
    }
}

/// Removes the words of one entry that `is_deleted` selects. A line that loses all its words is deleted.
pub(crate) fn remove_words(
    file: &MaskFile,
    entry: &Entry,
    is_deleted: &dyn Fn(&Line, Word) -> bool,
) -> LineRemoval {
    let mut emptied = Vec::new();
    let mut shortened = LineRemoval {
        edits: Vec::new(),
        changes: Vec::new(),
    };
    for (index, line) in file.packages(entry) {
        let words: Vec<Word> = line
            .words()
            .filter(|&word| is_deleted(line, word))
            .collect();
        if words.is_empty() {
            continue;
        }
        if words.len() == line.words().count() {
            emptied.push(index);
            continue;
        }
        let with_space = |word: &Word| {
            (
                Span::new(
                    file.source[..word.span.start].trim_end().len(),
                    word.span.end,
                ),
                "",
            )
        };
        let (edits, change) = replace_in_line(
            file,
            line,
            &words.iter().map(with_space).collect::<Vec<_>>(),
        );
        shortened.edits.extend(edits);
        shortened.changes.push(change);
    }
    let mut removal = remove_lines(file, entry, &emptied);
    removal.edits.append(&mut shortened.edits);
    removal.changes.append(&mut shortened.changes);
    removal
}

/// Replaces parts of one package line, which are given in order.
pub(crate) fn replace_in_line(
    file: &MaskFile,
    line: &Line,
    parts: &[(Span, &str)],
) -> (Vec<Edit>, LineChange) {
    let edits = parts.iter().map(|&(span, new)| Edit::replace(span, new));
    let change = LineChange::Replace {
        at: line.span().start,
        text: line_with(file, line, parts),
    };
    (edits.collect(), change)
}

/// A line's content as it would be with these parts replaced.
pub(crate) fn line_with(file: &MaskFile, line: &Line, parts: &[(Span, &str)]) -> String {
    let mut text = String::new();
    let mut done = line.span().start;
    for &(span, new) in parts {
        text.extend([&file.source[done..span.start], new]);
        done = span.end;
    }
    text + &file.source[done..line.span().end]
}

/// Whether the line is a remark on the lines below it. A commented-out package line is not a remark.
fn is_remark(file: &MaskFile, line: &Line) -> bool {
    let first_word = line.text().split_whitespace().next().unwrap_or_default();
    file.has_remarks && line.kind == LineKind::Comment && Atom::parse(first_word).is_err()
}

/// The index where the remark above line `index` starts, or `index` if there is no remark.
fn start_of_remark(file: &MaskFile, entry: &Entry, index: usize) -> usize {
    let above = file.lines[entry.list.start..index].iter().rev();
    index - above.take_while(|line| is_remark(file, line)).count()
}

/// Whether a remark still covers a package line at or below `index`. A remark applies down to the next
/// remark or blank line.
fn is_remark_continued(file: &MaskFile, entry: &Entry, index: usize) -> bool {
    file.lines[index..entry.list.end]
        .iter()
        .take_while(|line| !line.is_gap() && !is_remark(file, line))
        .any(|line| line.kind == LineKind::Package)
}

fn kind_above(file: &MaskFile, index: usize) -> Option<LineKind> {
    Some(file.lines[index.checked_sub(1)?].kind)
}

/// Extends `run` by the blank line below it if `is_spare`, or at the end of the file by the blank line above it.
fn with_blank_line(file: &MaskFile, run: Range<usize>, is_spare: bool) -> Range<usize> {
    match file.lines.get(run.end) {
        Some(below) if below.kind == LineKind::Blank && is_spare => run.start..run.end + 1,
        None if kind_above(file, run.start) == Some(LineKind::Blank) => run.start - 1..run.end,
        _ => run,
    }
}

/// The bytes to delete for the lines in `run`. A file that had no final newline still has none afterwards.
fn span_to_delete(file: &MaskFile, run: Range<usize>) -> Span {
    let span = file.span(run.clone());
    // Delete any byte order mark too: Portage skips a package line that directly follows the mark.
    if run.start == 0
        && file
            .lines
            .get(run.end)
            .is_some_and(|next| next.kind == LineKind::Package)
    {
        return Span::new(0, span.end);
    }
    if run.start > 0 && !span.of(file.source).ends_with('\n') {
        return Span::new(file.lines[run.start - 1].end(file.source).start, span.end);
    }
    span
}
