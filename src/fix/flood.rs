//! Merges the findings of a file that has far more than anybody would read, so that their memory
//! stays near that of their edits.

use super::{Finding, Fix, Severity};
use crate::text::Message;

/// How many findings of one rule stand on their own.
pub(crate) const FLOOD_LIMIT: usize = 10_000;

/// Findings of one severity, whose fixes are equally safe.
#[derive(Debug)]
pub(crate) struct Flood {
    first: Finding,
    count: usize,
    fix: Option<Fix>,
    /// Where the last edit so far ends.
    edited_up_to: usize,
}

impl Flood {
    pub(crate) fn start(first: Finding, fix: Option<Fix>) -> Self {
        let edited_up_to = fix.as_ref().map_or(0, end_of_edits);
        Self {
            first,
            count: 1,
            fix,
            edited_up_to,
        }
    }

    pub(crate) fn takes(&self, severity: Severity, fix: Option<&Fix>) -> bool {
        let safety = |fix: &Fix| fix.safety;
        self.first.severity == severity && self.fix.as_ref().map(safety) == fix.map(safety)
    }

    pub(crate) fn add(&mut self, fix: Option<Fix>) {
        self.count += 1;
        let (Some(merged), Some(fix)) = (&mut self.fix, fix) else {
            return;
        };
        // One that might overlap the others is proposed again in the next pass.
        if fix
            .edits
            .iter()
            .all(|edit| edit.span.start >= self.edited_up_to)
        {
            self.edited_up_to = self.edited_up_to.max(end_of_edits(&fix));
            merged.edits.extend(fix.edits);
        }
    }

    pub(crate) fn finish(self) -> (Finding, Option<Fix>) {
        let Message { problem, help } = self.first.message;
        let problem = format!(
            "{problem} (and {} more findings of this rule, which are not listed)",
            self.count - 1
        );
        (
            Finding {
                message: Message {
                    problem: problem.into(),
                    help,
                },
                ..self.first
            },
            self.fix,
        )
    }
}

fn end_of_edits(fix: &Fix) -> usize {
    fix.edits
        .iter()
        .map(|edit| edit.span.end)
        .max()
        .unwrap_or(0)
}
