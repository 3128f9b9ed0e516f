//! Error recovery for a `metadata.xml` that is not well-formed.
//!
//! `tokens` splits the text leniently. `search` then follows every way in which the tags could nest. Each way is
//! called a reading. The best reading has the fewest faults and, on a tie, fits the format best. `faults` turns
//! that reading into messages and edits.

mod branches;
mod faults;
mod nesting;
mod reading;
mod search;
mod syntax_fault;
mod tags;
mod tokens;

use syntax_fault::SyntaxFault;

use crate::fix::EditSet;
use crate::syntax::encoding::Encoding;
use crate::syntax::xml::declaration::declared_encoding;
use crate::syntax::{SyntaxError, xml};

pub(crate) enum Diagnosis {
    /// With these faults repaired, the text is well-formed.
    Repairable(Vec<SyntaxFault>),
    /// The errors that could be identified.
    Unrepairable(Vec<SyntaxError>),
}

/// After the first few, the faults of a file that cannot be repaired are mostly guesses.
const MOST_FAULTS_WITHOUT_REPAIR: usize = 5;

pub(crate) fn diagnose(text: &str) -> Diagnosis {
    let Err(first_fault) = xml::parse(text) else {
        return Diagnosis::Repairable(Vec::new());
    };
    let Some(FoundFaults { faults, is_certain }) = find_faults(text) else {
        return Diagnosis::Unrepairable(vec![first_fault]);
    };
    let Ok(obstacle) = fault_after_repair(text, &faults) else {
        return Diagnosis::Unrepairable(vec![first_fault]);
    };
    if is_certain && obstacle.is_none() {
        return Diagnosis::Repairable(faults);
    }
    let mut errors = Vec::from_iter(obstacle);
    for fault in faults.into_iter().take(MOST_FAULTS_WITHOUT_REPAIR) {
        errors.push(SyntaxError::new(fault.offset, fault.message));
    }
    Diagnosis::Unrepairable(errors)
}

struct FoundFaults {
    /// The faults in the nesting come first.
    faults: Vec<SyntaxFault>,
    /// Whether the structure leaves no other reading.
    is_certain: bool,
}

fn find_faults(text: &str) -> Option<FoundFaults> {
    let scan = tokens::scan(text)?;
    let reading = search::best(text, &scan.tokens)?;
    let mut faults = faults::of_reading(text, &scan.tokens, &reading.corrections);
    faults.extend(faults::of_characters(text, &scan));
    Some(FoundFaults {
        faults,
        is_certain: reading.is_certain,
    })
}

struct EditsOverlap;

/// The first error that remains after the repairs, with its offset in the original text.
fn fault_after_repair(
    text: &str,
    faults: &[SyntaxFault],
) -> Result<Option<SyntaxError>, EditsOverlap> {
    let mut edits = EditSet::default();
    for fault in faults {
        if !edits.add(fault.edits.clone()) {
            return Err(EditsOverlap);
        }
    }
    let repaired = edits.apply(text).ok_or(EditsOverlap)?;
    let Err(error) = xml::parse(&repaired.text) else {
        return Ok(uncovered_encoding(text, &repaired.text));
    };
    Ok(Some(SyntaxError::new(
        repaired.map.origin(error.offset),
        error.message,
    )))
}

/// An XML declaration counts only at the start of the file. If the repairs move a declaration there, the file
/// may then declare a different encoding from the encoding used to read it.
fn uncovered_encoding(text: &str, repaired: &str) -> Option<SyntaxError> {
    let label = declared_encoding(repaired.as_bytes())?;
    let was_at_start = declared_encoding(text.as_bytes()).is_some();
    if was_at_start || Encoding::named(label) == Some(Encoding::Utf8) {
        return None;
    }
    let problem = format!(
        "the encoding `{label}` is ignored, because the XML declaration is not at the start of the file"
    );
    Some(SyntaxError::new(0, problem).help("delete everything before the declaration"))
}
