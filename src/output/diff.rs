//! Unified diffs, as exact bytes for `git apply`, or dressed for a person.

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;
use similar::{Algorithm, DiffOp, DiffTag};

use super::console::{BOLD, NOTE, Palette};
use super::highlight;
use crate::plan::{Change, FilePlan};

const CONTEXT: usize = 3;
/// Long files are compared this many lines at a time, which keeps the time linear.
const WINDOW: usize = 512;
pub const NO_NEWLINE: &str = "\\ No newline at end of file\n";

#[derive(Debug, Clone, Copy)]
pub enum Dress {
    Exact,
    /// For a terminal, which must get no control characters.
    Readable(Palette),
}

pub fn write(out: &mut dyn Write, files: &[FilePlan], dress: Dress) -> io::Result<()> {
    let mut changes: Vec<&Change> = files
        .iter()
        .flat_map(FilePlan::changes)
        .filter(|change| change.before != change.after)
        .collect();
    changes.sort_by_key(|change| change.shown.as_os_str());
    for batch in changes.chunks(2048) {
        let patches: Vec<Vec<u8>> = batch
            .par_iter()
            .map(|change| patch(&change.shown, &change.before, &change.after, dress))
            .collect();
        patches.iter().try_for_each(|patch| out.write_all(patch))?;
    }
    Ok(())
}

/// Lines end at LF only, as for git.
fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n').collect()
}

fn patch(path: &Path, before: &[u8], after: &[u8], dress: Dress) -> Vec<u8> {
    let (old, new, mut out) = (
        lines(before),
        lines(after),
        Vec::with_capacity(2 * after.len()),
    );
    let palette = if let Dress::Readable(palette) = dress {
        palette
    } else {
        Palette { has_colour: false }
    };
    for header in [
        format!("--- {}", file_name("a/", path)),
        format!("+++ {}", file_name("b/", path)),
    ] {
        out.extend((palette.paint(BOLD, header) + "\n").bytes());
    }
    for hunk in similar::group_diff_ops(compare(&old, &new), CONTEXT) {
        let (Some(first), Some(last)) = (hunk.first(), hunk.last()) else {
            continue;
        };
        let (old_lines, new_lines) = (
            first.old_range().start..last.old_range().end,
            first.new_range().start..last.new_range().end,
        );
        out.extend(
            (palette.paint(
                NOTE,
                format_args!("@@ -{} +{} @@", position(old_lines), position(new_lines)),
            ) + "\n")
                .bytes(),
        );
        for step in &hunk {
            let (removed, added) = (&old[step.old_range()], &new[step.new_range()]);
            match (dress, step.tag()) {
                (Dress::Exact, DiffTag::Equal) => exact_lines(&mut out, b' ', removed),
                (Dress::Exact, _) => {
                    exact_lines(&mut out, b'-', removed);
                    exact_lines(&mut out, b'+', added);
                }
                (Dress::Readable(_), DiffTag::Equal) => {
                    out.extend(highlight::context(removed).bytes())
                }
                (Dress::Readable(palette), _) => {
                    out.extend(highlight::replacement(removed, added, palette).bytes())
                }
            }
        }
    }
    out
}

/// Alternating runs of equal and of changed lines.
fn compare(old: &[&[u8]], new: &[&[u8]]) -> Vec<DiffOp> {
    let (mut steps, mut old_index, mut new_index) = (Vec::new(), 0, 0);
    while old_index < old.len() || new_index < new.len() {
        let (old_end, new_end) = (
            old.len().min(old_index + WINDOW),
            new.len().min(new_index + WINDOW),
        );
        let mut found = similar::capture_diff_slices(
            Algorithm::Myers,
            &old[old_index..old_end],
            &new[new_index..new_end],
        );
        // What differs at a window's end may match in the next one, so it waits, as long as that leaves progress.
        let is_last = old_end == old.len() && new_end == new.len();
        if !is_last
            && found.last().is_some_and(|last| {
                last.tag() != DiffTag::Equal
                    && last.old_range().len().max(last.new_range().len()) < WINDOW / 2
            })
            && found.len() > 1
        {
            found.pop();
        }
        for step in found {
            let (old_len, new_len, is_equal) = (
                step.old_range().len(),
                step.new_range().len(),
                step.tag() == DiffTag::Equal,
            );
            match steps.last_mut() {
                Some(DiffOp::Equal { len, .. }) if is_equal => *len += old_len,
                Some(DiffOp::Replace {
                    old_len: removed,
                    new_len: added,
                    ..
                }) if !is_equal => (*removed, *added) = (*removed + old_len, *added + new_len),
                _ if is_equal => steps.push(DiffOp::Equal {
                    old_index,
                    new_index,
                    len: old_len,
                }),
                _ => steps.push(DiffOp::Replace {
                    old_index,
                    old_len,
                    new_index,
                    new_len,
                }),
            }
            (old_index, new_index) = (old_index + old_len, new_index + new_len);
        }
    }
    steps
}

fn position(lines: Range<usize>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => lines.end.to_string(),
        count => format!("{},{count}", lines.start + 1),
    }
}

fn exact_lines(out: &mut Vec<u8>, sign: u8, lines: &[&[u8]]) {
    for line in lines {
        out.push(sign);
        out.extend_from_slice(line);
        if !line.ends_with(b"\n") {
            out.push(b'\n');
            out.extend(NO_NEWLINE.bytes());
        }
    }
}

/// Quoted as git does it.
fn file_name(side: &str, path: &Path) -> String {
    let (mut name, mut needs_quotes) = (String::from(side), false);
    for &byte in path.as_os_str().as_encoded_bytes() {
        if (b' '..=b'~').contains(&byte) && !matches!(byte, b'"' | b'\\') {
            name.push(byte.into());
        } else {
            needs_quotes = true;
            name += &format!("\\{byte:03o}");
        }
    }
    match (needs_quotes, name.contains(' ')) {
        (true, _) => format!("\"{name}\""),
        (false, true) => name + "\t",
        (false, false) => name,
    }
}
