//! Merges the findings of a file that has far more of them than anybody would read. Their fixes
//! still apply, and they need little more memory than those edits.

use super::{Finding, Fix, FixRef, Safety, Severity};

/// This many findings of one rule in one file are listed separately.
pub(super) const LISTED_FINDINGS: usize = 10_000;

/// Collects the findings beyond [`LISTED_FINDINGS`].
#[derive(Debug, Default)]
pub(super) struct FindingLimit {
    groups: Vec<Group>,
}

/// Findings that have the same severity, and whose fixes are equally safe.
#[derive(Debug)]
struct Group {
    /// The first finding. Its fix takes the edits of the others.
    first: Finding,
    others: usize,
    /// The offset at which the last edit so far ends.
    edited_up_to: usize,
}

impl FindingLimit {
    /// The finding must not share its fix with another one.
    pub(super) fn add(&mut self, finding: Finding) {
        let same_kind = self
            .groups
            .iter_mut()
            .find(|group| kind_of(&group.first) == kind_of(&finding));
        match same_kind {
            Some(group) => group.add(finding),
            None => self.groups.push(Group {
                edited_up_to: own_fix(&finding).map_or(0, end_of_edits),
                first: finding,
                others: 0,
            }),
        }
    }

    /// One finding for each group, which says how many more it stands for.
    pub(super) fn finish(self) -> impl Iterator<Item = Finding> {
        self.groups.into_iter().map(
            |Group {
                 mut first, others, ..
             }| {
                let problem = &first.message.problem;
                let problem = format!(
                    "{problem} (and {others} more findings of this rule, which are not listed)"
                );
                first.message.problem = problem.into();
                first
            },
        )
    }
}

impl Group {
    fn add(&mut self, finding: Finding) {
        self.others += 1;
        let (Some(FixRef::Own(merged)), Some(FixRef::Own(fix))) =
            (&mut self.first.fix, finding.fix)
        else {
            return;
        };
        // A fix that might overlap the others is left out. The rule proposes it again in its next pass.
        if fix
            .edits
            .iter()
            .all(|edit| edit.span.start >= self.edited_up_to)
        {
            self.edited_up_to = self.edited_up_to.max(end_of_edits(&fix));
            merged.edits.extend(fix.edits);
            merged.line_changes.extend(fix.line_changes);
        }
    }
}

fn own_fix(finding: &Finding) -> Option<&Fix> {
    match &finding.fix {
        Some(FixRef::Own(fix)) => Some(fix),
        Some(FixRef::Shared(_)) | None => None,
    }
}

fn kind_of(finding: &Finding) -> (Severity, Option<Safety>) {
    (finding.severity, own_fix(finding).map(|fix| fix.safety))
}

fn end_of_edits(fix: &Fix) -> usize {
    fix.edits
        .iter()
        .map(|edit| edit.span.end)
        .max()
        .unwrap_or(0)
}
