//! For `--since`: the findings that a file had before the branch stay unreported and unfixed.

use foldhash::HashSet;

use super::{Origin, Outcome};

/// What tells a finding from the others of an unchanged file.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct FindingKey {
    pub(super) origin: &'static str,
    /// The offset in the original text.
    pub(super) start: usize,
    pub(super) problem: String,
}

#[derive(Clone, Copy)]
pub(crate) enum OldFindings<'a> {
    None,
    /// This run only finds the old findings, so it fixes nothing.
    Wanted,
    Known(&'a HashSet<FindingKey>),
}

impl OldFindings<'_> {
    pub(super) fn contains(self, origin: Origin, start: usize, problem: &str) -> bool {
        match self {
            Self::Known(keys) => keys.contains(&FindingKey {
                origin: origin.name(),
                start,
                problem: problem.into(),
            }),
            Self::None | Self::Wanted => false,
        }
    }
}

impl Outcome<'_> {
    pub(crate) fn finding_keys(&self) -> HashSet<FindingKey> {
        let keys = self.diagnostics.iter().map(|finding| FindingKey {
            origin: finding.origin.name(),
            start: finding.at.original.start,
            problem: finding.message.problem.to_string(),
        });
        keys.collect()
    }
}
