//! `glepfix mask drop`.

use anyhow::{Result, bail};

use crate::edit::seen::Seen;
use crate::fix::mask::remove_lines;
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::plan::{MaskEdit, Plan, Request, UserEdit, Workspace};
use crate::rules::mask::shared::Mask;
use crate::syntax::mask::Line;

static UNMASK: FixKind = FixKind::new("unmask packages", Rank::Content)
    .without_file_name()
    .named_by_detail();

pub(crate) struct DropMask<'a> {
    /// Lines as they are written, or bare packages.
    atoms: &'a [String],
    seen: Seen,
}

impl<'a> DropMask<'a> {
    pub(crate) fn plan<'w>(
        atoms: &'a [String],
        workspace: &'w Workspace,
        request: Request,
    ) -> Result<Plan<'w>> {
        let edit = Self {
            atoms,
            seen: Seen::default(),
        };
        let plan = Plan::of_file_edit(workspace, UserEdit::Mask(&edit), request)?;
        if let Some(missing) = atoms.iter().find(|atom| !edit.seen.has(atom))
            && plan.diagnostics.is_empty()
        {
            bail!(
                "no mask here has `{missing}`; {}",
                edit.seen.advice(missing)
            );
        }
        Ok(plan)
    }

    fn drops(&self, line: &Line) -> bool {
        // A line that unmasks goes only if it is named as it is written.
        let package = line.package().filter(|_| !line.is_negated());
        let mut is_named = false;
        for name in [line.content].into_iter().chain(package) {
            self.seen.add(name);
            is_named |= self.atoms.iter().any(|atom| atom == name);
        }
        is_named
    }
}

impl MaskEdit for DropMask<'_> {
    fn creates_file(&self) -> bool {
        false
    }

    fn propose(&self, mask: &Mask, findings: &mut Findings) {
        let names = self.atoms.join(", ");
        for entry in &mask.file.entries {
            let indexes: Vec<usize> = mask
                .file
                .packages(entry)
                .filter(|(_, line)| self.drops(line))
                .map(|(index, _)| index)
                .collect();
            let Some(&first) = indexes.first() else {
                continue;
            };
            let removal = remove_lines(mask.file, entry, &indexes);
            let fix = Fix::safe_edits(&UNMASK, removal.edits)
                .declaring(removal.changes)
                .detail(format!("unmask {names}"));
            findings
                .warning(mask.file.lines[first].span(), "this line is to be dropped")
                .fix(fix);
        }
    }
}
