//! Unified diffs, as exact bytes for `git apply`, or marked up for a person.

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use bstr::ByteSlice;
use rayon::prelude::*;
use similar::{DiffOp, DiffTag};

use super::console::{BOLD, NOTE, Palette};
use super::highlight;
use super::hunks::hunks;
use super::patches::{self, Patch};
use crate::plan::Series;

/// Patches are made in parallel, this many at a time.
const BATCH_SIZE: usize = 2048;
const TYPICAL_PATCH_SIZE: usize = 1024;
const NO_NEWLINE: &[u8] = b"\n\\ No newline at end of file\n";

#[derive(Debug, Clone, Copy)]
pub(crate) enum DiffStyle {
    Exact,
    /// The diff is for a terminal, which must get no control characters.
    Readable(Palette),
}

/// Shown paths are relative to `base`, which is relative to the top of the git work tree.
pub(crate) fn write(
    out: &mut dyn Write,
    all_series: &[Series],
    base: &Path,
    style: DiffStyle,
) -> io::Result<()> {
    let mut patches = patches::of(all_series);
    // If a patch has only a `diff --git` header, git reads the next `---` line as part of that patch. So
    // either all patches get this header, or none does.
    let with_git_headers = patches.iter().any(Patch::needs_git_header);
    if with_git_headers {
        // With this header, `git apply` resolves paths from the top of the work tree, wherever it runs.
        for patch in &mut patches {
            patch.start_paths_at(base);
        }
    }
    for batch in patches.chunks(BATCH_SIZE) {
        let texts: Vec<_> = batch
            .par_iter()
            .map(|patch| render(patch, with_git_headers, style))
            .collect();
        for text in texts {
            out.write_all(&text)?;
        }
    }
    Ok(())
}

/// Lines end at LF only, as for git.
fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    let mut lines = Vec::with_capacity(memchr::memchr_iter(b'\n', bytes).count() + 1);
    lines.extend(bytes.lines_with_terminator());
    lines
}

fn render(patch: &Patch, with_git_header: bool, style: DiffStyle) -> Vec<u8> {
    let palette = match style {
        DiffStyle::Exact => Palette::Plain,
        DiffStyle::Readable(palette) => palette,
    };
    let old = lines(patch.old_content());
    let new = lines(patch.new_content());
    let mut header = Vec::new();
    if with_git_header {
        header = patch.git_header();
    }
    if old != new {
        header.extend(patch.file_header());
    }
    let mut out = Vec::with_capacity(TYPICAL_PATCH_SIZE);
    for line in header {
        out.extend(palette.paint(BOLD, &line).as_bytes());
        out.push(b'\n');
    }
    for hunk in hunks(&old, &new) {
        out.extend(palette.paint(NOTE, &hunk_header(&hunk)).as_bytes());
        out.push(b'\n');
        for run in &hunk {
            let removed = &old[run.old_range()];
            let added = &new[run.new_range()];
            if run.tag() == DiffTag::Equal {
                push_context(&mut out, removed, style);
            } else {
                push_replacement(&mut out, removed, added, style);
            }
        }
    }
    out
}

fn push_context(out: &mut Vec<u8>, lines: &[&[u8]], style: DiffStyle) {
    match style {
        DiffStyle::Exact => push_exact(out, b' ', lines),
        DiffStyle::Readable(_) => push_lines(out, highlight::context(lines).as_bytes()),
    }
}

fn push_replacement(out: &mut Vec<u8>, removed: &[&[u8]], added: &[&[u8]], style: DiffStyle) {
    match style {
        DiffStyle::Exact => {
            push_exact(out, b'-', removed);
            push_exact(out, b'+', added);
        }
        DiffStyle::Readable(palette) => {
            for side in highlight::replacement(removed, added, palette) {
                push_lines(out, side.as_bytes());
            }
        }
    }
}

fn push_exact(out: &mut Vec<u8>, sign: u8, lines: &[&[u8]]) {
    for line in lines {
        out.push(sign);
        push_lines(out, line);
    }
}

/// Appends `text`, followed by `NO_NEWLINE` if its last line has no line ending.
fn push_lines(out: &mut Vec<u8>, text: &[u8]) {
    out.extend_from_slice(text);
    if !text.is_empty() && !text.ends_with(b"\n") {
        out.extend_from_slice(NO_NEWLINE);
    }
}

fn hunk_header(hunk: &[DiffOp]) -> String {
    let (Some(first), Some(last)) = (hunk.first(), hunk.last()) else {
        return String::new();
    };
    let old = position(first.old_range().start..last.old_range().end);
    let new = position(first.new_range().start..last.new_range().end);
    ["@@ -", &old, " +", &new, " @@"].concat()
}

fn position(lines: Range<usize>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => lines.end.to_string(),
        count => format!("{},{count}", lines.start + 1),
    }
}
