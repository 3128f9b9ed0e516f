//! Unified diffs, as exact bytes for `git apply`, or marked up for a person.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;
use similar::{DiffOp, DiffTag};

use super::console::{BOLD, NOTE, Palette};
use super::highlight;
use super::hunks::hunks;
use crate::plan::{Change, ChangeSet};

/// Patches are made in parallel, this many at a time.
const BATCH_SIZE: usize = 2048;
const NO_NEWLINE: &[u8] = b"\n\\ No newline at end of file\n";

#[derive(Debug, Clone, Copy)]
pub(crate) enum DiffStyle {
    Exact,
    /// For a terminal, which must get no control characters.
    Readable(Palette),
}

pub(crate) fn write(out: &mut dyn Write, sets: &[ChangeSet], style: DiffStyle) -> io::Result<()> {
    let mut changes: Vec<&Change> = sets.iter().flat_map(|set| &set.changes).collect();
    changes.retain(|change| change.before.as_ref() != Some(&change.after));
    changes.sort_by_key(|change| change.shown.as_os_str());
    for batch in changes.chunks(BATCH_SIZE) {
        let patches: Vec<_> = batch
            .par_iter()
            .map(|change| patch(change, style))
            .collect();
        for patch in patches {
            out.write_all(&patch)?;
        }
    }
    Ok(())
}

/// Lines end at LF only, as for git.
fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n').collect()
}

fn patch(change: &Change, style: DiffStyle) -> Vec<u8> {
    let palette = match style {
        DiffStyle::Exact => Palette::Plain,
        DiffStyle::Readable(palette) => palette,
    };
    let old_name = if change.before.is_some() {
        file_name("a/", &change.shown)
    } else {
        "/dev/null".into()
    };
    let new_name = file_name("b/", &change.shown);
    let mut out = Vec::with_capacity(2 * change.after.len());
    for header in [["--- ", &old_name], ["+++ ", &new_name]] {
        out.extend(palette.paint(BOLD, &header.concat()).as_bytes());
        out.push(b'\n');
    }
    let old = lines(change.before.as_deref().unwrap_or_default());
    let new = lines(&change.after);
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

/// Adds git's remark if the last line has no end.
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
    format!("@@ -{old} +{new} @@")
}

fn position(lines: Range<usize>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => lines.end.to_string(),
        count => format!("{},{count}", lines.start + 1),
    }
}

/// Quoted as git does it.
fn file_name(side: &str, path: &Path) -> String {
    let mut name = String::with_capacity(side.len() + path.as_os_str().len());
    name.push_str(side);
    let mut needs_quotes = false;
    for &byte in path.as_os_str().as_encoded_bytes() {
        if (b' '..=b'~').contains(&byte) && !matches!(byte, b'"' | b'\\') {
            name.push(byte.into());
        } else {
            needs_quotes = true;
            let _ = write!(name, "\\{byte:03o}");
        }
    }
    if needs_quotes {
        format!("\"{name}\"")
    } else if name.contains(' ') {
        name + "\t"
    } else {
        name
    }
}
