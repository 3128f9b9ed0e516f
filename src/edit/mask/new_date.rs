//! `glepfix mask add --removal` without a reason, which gives last rites another date.

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use jiff::civil::Date;

use super::RemovalDate;
use crate::edit::each;
use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::plan::{EditCommand, MissingFiles, Proposal, Request, Workspace};
use crate::syntax::Span;
use crate::syntax::mask::Line;
use crate::syntax::mask::last_rites::LastRites;
use crate::view::mask::Mask;

static REDATE: FixKind = FixKind::new("change a removal date", Rank::Content)
    .without_file_name()
    .named_by_detail();

pub(crate) struct NewDate<'a> {
    pub(crate) atoms: &'a [String],
    pub(crate) removal: RemovalDate,
}

#[derive(Default)]
struct SeenLastRites {
    /// The atoms that have last rites.
    atoms: BTreeSet<String>,
    /// The other lines of the entries that change.
    others: BTreeSet<String>,
}

impl EditCommand for NewDate<'_> {
    fn propose<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Proposal<'a>> {
        let today = workspace.only_repository()?.facts.today()?;
        let day = self.removal.day(today)?;
        let (mut proposal, seen) = each::mask(
            workspace,
            request,
            MissingFiles::Skip,
            |mask, seen, findings| self.fixes(mask, day, seen, findings),
        )?;
        let report = &mut proposal.report;
        if !report.diagnostics.is_empty() && proposal.sets.is_empty() {
            return Ok(proposal);
        }
        if let Some(atom) = self
            .atoms
            .iter()
            .find(|&atom| seen.iter().all(|seen| !seen.atoms.contains(atom)))
        {
            bail!(
                "{atom} has no last rites whose date could change; give --reason TEXT for new ones"
            );
        }
        if proposal.sets.is_empty() {
            report
                .notes
                .push(format!("the removal date is {day} already"));
        } else if let Some(other) = seen.iter().flat_map(|seen| &seen.others).min() {
            report.notes.push(format!(
                "the date also holds for the rest of the entry, such as {other}"
            ));
        }
        if day < today {
            report.notes.push(format!("{day} has passed"));
        }
        Ok(proposal)
    }
}

impl NewDate<'_> {
    fn atom_for(&self, line: &Line) -> Option<&String> {
        self.atoms
            .iter()
            .find(|atom| line.is_about(atom))
            .filter(|_| !line.is_negated())
    }

    fn fixes(
        &self,
        mask: &Mask,
        day: Date,
        seen: &mut SeenLastRites,
        findings: &mut Findings,
    ) -> Vec<Fix> {
        let mut fixes = Vec::new();
        for entry in &mask.file.entries {
            let lines = || mask.file.packages(entry).map(|(_, line)| line);
            let atoms: Vec<&String> = lines().filter_map(|line| self.atom_for(line)).collect();
            let Some(removal) =
                LastRites::of(mask.file.comment(entry)).filter(|_| !atoms.is_empty())
            else {
                continue;
            };
            seen.atoms.extend(atoms.into_iter().cloned());
            if removal.day == day {
                continue;
            }
            let old = removal.day.to_string();
            let Some(offset) = removal.place.of(mask.file.source).find(&old) else {
                findings
                    .error(
                        removal.place,
                        "the removal date is not written as YYYY-MM-DD",
                    )
                    .help("run `glepfix --write` on this file first");
                continue;
            };
            for other in lines().filter(|line| self.atom_for(line).is_none()) {
                seen.others.insert(other.subject().into());
            }
            let start = removal.place.start + offset;
            let span = Span::new(start, start + old.len());
            let fix = Fix::safe_edits(&REDATE, [Edit::replace(span, day.to_string())])
                .detail(format!("remove {} on {day}", self.atoms.join(", ")));
            fixes.push(fix);
        }
        fixes
    }
}
