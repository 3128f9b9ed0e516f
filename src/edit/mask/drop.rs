//! `glepfix mask drop`.

use anyhow::{Result, bail};

use super::new_lines::require_operands_to_fit;
use crate::edit::seen::Seen;
use crate::engine::{MaskEdit, UserEdit};
use crate::files::target::FileKind;
use crate::fix::mask::{LineChange, remove_lines, remove_words};
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::plan::{Plan, Request, Workspace};
use crate::query::elsewhere::other_files;
use crate::syntax::mask::{Line, LineForm, Word};
use crate::view::mask::Mask;

static UNMASK: FixKind = FixKind::new("unmask packages", Rank::Content)
    .without_file_name()
    .named_by_detail();
static UNLIST: FixKind = FixKind::new("drop lines", Rank::Content).named_by_detail();

pub(crate) struct DropMask {
    /// Lines as they are written, or bare packages.
    atoms: Vec<String>,
    /// The words that go from those lines. Without any, the lines go whole.
    flags: Vec<String>,
    /// Whether the other files that have the packages are named.
    looks_elsewhere: bool,
    seen_atoms: Seen,
    seen_flags: Seen,
}

impl DropMask {
    pub(crate) fn new(atoms: &[String], flags: &[String], looks_elsewhere: bool) -> Self {
        Self {
            atoms: atoms.into(),
            flags: flags.into(),
            looks_elsewhere,
            seen_atoms: Seen::default(),
            seen_flags: Seen::default(),
        }
    }

    pub(crate) fn plan<'w>(&self, workspace: &'w Workspace, request: Request) -> Result<Plan<'w>> {
        for target in workspace.repos.iter().flat_map(|repo| &repo.tree.targets) {
            require_operands_to_fit(target.kind, &self.atoms, &self.flags)?;
        }
        let mut plan = Plan::of_file_edit(workspace, UserEdit::Mask(self), request)?;
        let elsewhere = |atoms: &[String]| {
            if self.looks_elsewhere {
                other_files(workspace, atoms)
            } else {
                None
            }
        };
        if plan.diagnostics.is_empty() {
            if let Some(missing) = self.atoms.iter().find(|atom| !self.seen_atoms.has(atom)) {
                let advice = elsewhere(std::slice::from_ref(missing))
                    .unwrap_or_else(|| self.seen_atoms.advice(missing));
                bail!("no mask here has `{missing}`; {advice}");
            }
            if let Some(missing) = self.flags.iter().find(|flag| !self.seen_flags.has(flag)) {
                bail!(
                    "no such line here has the flag `{missing}`; {}",
                    self.seen_flags.advice(missing)
                );
            }
        }
        plan.notes.extend(elsewhere(&self.atoms));
        Ok(plan)
    }

    fn names(&self, line: &Line) -> bool {
        let mut names = vec![line.content];
        // A line that unmasks goes only if it is named as it is written.
        if !line.is_negated() {
            names.push(line.subject());
            names.extend(line.package());
        }
        let mut is_named = false;
        for name in names {
            self.seen_atoms.add(name);
            is_named |= self.atoms.iter().any(|atom| atom == name);
        }
        is_named
    }

    fn has_flag(&self, word: &str) -> bool {
        self.seen_flags.add(word);
        self.flags.iter().any(|flag| flag == word)
    }

    fn drops_whole(&self, line: &Line, kind: FileKind) -> bool {
        if self.flags.is_empty() {
            return self.names(line);
        }
        let first_word = line.content.split_whitespace().next().unwrap_or_default();
        kind.line_form() == Some(LineForm::Flag) && self.has_flag(first_word)
    }
}

impl MaskEdit for DropMask {
    fn creates_file(&self) -> bool {
        false
    }

    fn propose(&self, mask: &Mask, findings: &mut Findings) {
        let names = [self.atoms.join(", "), self.flags.join(" ")].join(" ");
        let (kind, detail) = match mask.kind {
            FileKind::Sister(sister) => (
                &UNLIST,
                format!("drop {} from {}", names.trim(), sister.name),
            ),
            _ => (&UNMASK, format!("unmask {}", names.trim())),
        };
        let drops_word = |line: &Line, word: Word| self.names(line) && self.has_flag(word.text);
        for entry in &mask.file.entries {
            let whole_lines = mask
                .file
                .packages(entry)
                .filter(|(_, line)| self.drops_whole(line, mask.kind));
            let indexes: Vec<usize> = whole_lines.map(|(index, _)| index).collect();
            let removal = if indexes.is_empty() && !self.flags.is_empty() {
                remove_words(mask.file, entry, &drops_word)
            } else {
                remove_lines(mask.file, entry, &indexes)
            };
            if let Some(first) = removal.changes.iter().map(LineChange::offset).min() {
                let line = &mask.file.lines[mask
                    .file
                    .lines
                    .partition_point(|line| line.whole.end <= first)];
                let fix = Fix::safe_edits(kind, removal.edits)
                    .declaring(removal.changes)
                    .detail(detail.clone());
                findings
                    .warning(line.span(), "this line is to be dropped")
                    .fix(fix);
            }
        }
    }
}
