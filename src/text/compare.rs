//! The one way in which texts are compared. Each further type of item would compile similar anew.

use similar::{Algorithm, DiffOp};

/// Compares two lists of lines or words.
pub(crate) fn diff(old: &[&[u8]], new: &[&[u8]]) -> Vec<DiffOp> {
    similar::capture_diff_slices(Algorithm::Myers, old, new)
}
