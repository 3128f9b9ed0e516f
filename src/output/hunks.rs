//! Compares two lists of lines in linear time.

use similar::{Algorithm, DiffOp, DiffTag};

const CONTEXT_LINES: usize = 3;
/// Long files are compared this many lines at a time.
const WINDOW: usize = 512;

/// Each hunk is alternating runs of equal and of changed lines.
pub(crate) fn hunks(old: &[&[u8]], new: &[&[u8]]) -> Vec<Vec<DiffOp>> {
    let mut runs = Vec::new();
    let mut old_index = 0;
    let mut new_index = 0;
    while old_index < old.len() || new_index < new.len() {
        for step in compare_window(&old[old_index..], &new[new_index..]) {
            let old_len = step.old_range().len();
            let new_len = step.new_range().len();
            let run = if step.tag() == DiffTag::Equal {
                DiffOp::Equal {
                    old_index,
                    new_index,
                    len: old_len,
                }
            } else {
                DiffOp::Replace {
                    old_index,
                    old_len,
                    new_index,
                    new_len,
                }
            };
            append(&mut runs, run);
            old_index += old_len;
            new_index += new_len;
        }
    }
    similar::group_diff_ops(runs, CONTEXT_LINES)
}

/// Compares the first `WINDOW` lines of each list.
fn compare_window(old: &[&[u8]], new: &[&[u8]]) -> Vec<DiffOp> {
    let mut steps = similar::capture_diff_slices(
        Algorithm::Myers,
        &old[..old.len().min(WINDOW)],
        &new[..new.len().min(WINDOW)],
    );
    let is_last_window = old.len() <= WINDOW && new.len() <= WINDOW;
    // Lines that differ at the end of a window may match in the next window. So the last step is
    // postponed, unless it covers half the window or more.
    if !is_last_window
        && let [_, .., last] = steps[..]
        && last.tag() != DiffTag::Equal
        && last.old_range().len().max(last.new_range().len()) < WINDOW / 2
    {
        steps.pop();
    }
    steps
}

/// Appends `run`, merging it into the last run if both are `Equal` or both are `Replace`.
fn append(runs: &mut Vec<DiffOp>, run: DiffOp) {
    match (runs.last_mut(), run) {
        (Some(DiffOp::Equal { len, .. }), DiffOp::Equal { len: more, .. }) => *len += more,
        (
            Some(DiffOp::Replace {
                old_len, new_len, ..
            }),
            DiffOp::Replace { .. },
        ) => {
            *old_len += run.old_range().len();
            *new_len += run.new_range().len();
        }
        _ => runs.push(run),
    }
}
