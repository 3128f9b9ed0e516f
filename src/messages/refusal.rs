//! An error with several reasons, each at its places.

use std::fmt;

use super::{Message, listed};

#[derive(Debug)]
pub(crate) struct ListedRefusal {
    pub(crate) reasons: Vec<PlacedReason>,
    /// A closing note that applies to all the reasons.
    pub(crate) closing: &'static str,
}

#[derive(Debug)]
pub(crate) struct PlacedReason {
    pub(crate) message: Message,
    /// Each place is a path, usually with a line number.
    pub(crate) places: Vec<String>,
}

/// Writes the reason on one line, with only the first few places.
impl fmt::Display for PlacedReason {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}, at {}", self.message.problem, listed(&self.places))?;
        self.message
            .help
            .iter()
            .try_for_each(|help| write!(out, "; {help}"))
    }
}

impl fmt::Display for ListedRefusal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.reasons
            .iter()
            .try_for_each(|reason| write!(out, "{reason}. "))?;
        out.write_str(self.closing)
    }
}

impl std::error::Error for ListedRefusal {}
