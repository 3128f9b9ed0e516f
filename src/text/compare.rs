//! The one way in which texts are compared. Each further type of item, and each further algorithm,
//! would compile similar anew.

use similar::DiffOp;
use similar::algorithms::{Capture, Compact, Replace, myers};

/// Compares two lists of lines or words.
pub(crate) fn diff(old: &[&[u8]], new: &[&[u8]]) -> Vec<DiffOp> {
    let mut steps = Compact::new(Replace::new(Capture::new()), old, new);
    let Ok(()) = myers::diff(&mut steps, old, 0..old.len(), new, 0..new.len());
    steps.into_inner().into_inner().into_ops()
}
