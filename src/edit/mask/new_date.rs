//! `glepfix mask add --removal` without a reason, which gives last rites another date.

use anyhow::{Result, bail};
use jiff::civil::Date;

use super::RemovalDate;
use crate::edit::seen::Seen;
use crate::engine::{MaskEdit, UserEdit};
use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::plan::{Plan, Request, Workspace};
use crate::syntax::Span;
use crate::syntax::mask::Line;
use crate::syntax::mask::removal::removal_day;
use crate::view::mask::Mask;

static REDATE: FixKind = FixKind::new("change a removal date", Rank::Content)
    .without_file_name()
    .named_by_detail();

pub(crate) struct NewDate<'a> {
    atoms: &'a [String],
    day: Date,
    /// The atoms that have last rites.
    found: Seen,
    /// The other lines of the entries that change.
    others: Seen,
}

impl<'a> NewDate<'a> {
    pub(crate) fn plan<'w>(
        atoms: &'a [String],
        removal: RemovalDate,
        workspace: &'w Workspace,
        request: Request,
    ) -> Result<Plan<'w>> {
        let today = workspace.only_repository()?.facts.today()?;
        let day = removal.day(today)?;
        let edit = Self {
            atoms,
            day,
            found: Seen::default(),
            others: Seen::default(),
        };
        let mut plan = Plan::of_file_edit(workspace, UserEdit::Mask(&edit), request)?;
        if !plan.diagnostics.is_empty() && plan.changed == 0 {
            return Ok(plan);
        }
        if let Some(atom) = atoms.iter().find(|atom| !edit.found.has(atom)) {
            bail!(
                "{atom} has no last rites whose date could change; give --reason TEXT for new ones"
            );
        }
        if plan.changed == 0 {
            plan.notes
                .push(format!("the removal date is {day} already"));
        } else if let Some(other) = edit.others.first() {
            plan.notes.push(format!(
                "the date also holds for the rest of the entry, such as {other}"
            ));
        }
        if day < today {
            plan.notes.push(format!("{day} has passed"));
        }
        Ok(plan)
    }

    fn atom_for(&self, line: &Line) -> Option<&String> {
        self.atoms
            .iter()
            .find(|atom| line.is_about(atom))
            .filter(|_| !line.is_negated())
    }
}

impl MaskEdit for NewDate<'_> {
    fn creates_file(&self) -> bool {
        false
    }

    fn propose(&self, mask: &Mask, findings: &mut Findings) {
        for entry in &mask.file.entries {
            let lines = || mask.file.packages(entry).map(|(_, line)| line);
            let atoms: Vec<&String> = lines().filter_map(|line| self.atom_for(line)).collect();
            let Some(removal) = removal_day(mask.file.comment(entry)).filter(|_| !atoms.is_empty())
            else {
                continue;
            };
            for atom in atoms {
                self.found.add(atom);
            }
            if removal.day == self.day {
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
                self.others.add(other.subject());
            }
            let start = removal.place.start + offset;
            let span = Span::new(start, start + old.len());
            let fix = Fix::safe_edits(&REDATE, [Edit::replace(span, self.day.to_string())])
                .detail(format!("remove {} on {}", self.atoms.join(", "), self.day));
            findings
                .warning(span, format!("the date is to be {}", self.day))
                .fix(fix);
        }
    }
}
