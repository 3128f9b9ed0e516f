//! Error recovery for a `metadata.xml` that is not well-formed.
//!
//! `tokens` splits the text leniently. `readings` then follows every way in which the tags could
//! nest, and keeps the one with the fewest slips that fits the format best. `slips` turns that
//! reading into messages and edits.

mod branches;
mod nesting;
mod readings;
mod slips;
mod tags;
mod tokens;

use crate::fix::{Edit, EditSet};
use crate::syntax::{SyntaxError, xml};
use crate::text::Message;

/// One fault, and its repair.
#[derive(Clone)]
pub(crate) struct Slip {
    pub(crate) offset: usize,
    pub(crate) message: Message,
    /// What the edits do, in the imperative.
    pub(crate) effect: String,
    pub(crate) edits: Vec<Edit>,
}

pub(crate) enum Diagnosis {
    /// With these slips repaired, the text is well-formed.
    Repairable(Vec<Slip>),
    /// What is wrong, as far as that can be told.
    Unrepairable(Vec<SyntaxError>),
}

/// After the first few, the slips of a file that cannot be repaired are mostly guesses.
const MOST_SLIPS_WITHOUT_REPAIR: usize = 5;

pub(crate) fn diagnose(text: &str) -> Diagnosis {
    let Err(first_fault) = xml::parse(text) else {
        return Diagnosis::Repairable(Vec::new());
    };
    let Some(Found { slips, is_certain }) = find_slips(text) else {
        return Diagnosis::Unrepairable(vec![first_fault]);
    };
    let Ok(obstacle) = fault_after_repair(text, &slips) else {
        return Diagnosis::Unrepairable(vec![first_fault]);
    };
    if is_certain && obstacle.is_none() {
        return Diagnosis::Repairable(slips);
    }
    let mut errors = Vec::from_iter(obstacle);
    for slip in slips.into_iter().take(MOST_SLIPS_WITHOUT_REPAIR) {
        errors.push(SyntaxError::new(slip.offset, slip.message));
    }
    Diagnosis::Unrepairable(errors)
}

struct Found {
    /// Those of the nesting come first.
    slips: Vec<Slip>,
    /// Whether the structure leaves no other reading.
    is_certain: bool,
}

fn find_slips(text: &str) -> Option<Found> {
    let scan = tokens::scan(text)?;
    let reading = readings::best(text, &scan.tokens)?;
    let mut slips = slips::of_reading(text, &scan.tokens, &reading.steps);
    slips.extend(slips::of_characters(text, &scan));
    Some(Found {
        slips,
        is_certain: reading.is_certain,
    })
}

struct EditsOverlap;

/// The first fault that the repairs leave, at its place in the original.
fn fault_after_repair(text: &str, slips: &[Slip]) -> Result<Option<SyntaxError>, EditsOverlap> {
    let mut edits = EditSet::default();
    for slip in slips {
        if !edits.add(slip.edits.clone()) {
            return Err(EditsOverlap);
        }
    }
    let repaired = edits.apply(text).ok_or(EditsOverlap)?;
    let Err(error) = xml::parse(&repaired.text) else {
        return Ok(None);
    };
    Ok(Some(SyntaxError::new(
        repaired.map.origin(error.offset),
        error.message,
    )))
}
