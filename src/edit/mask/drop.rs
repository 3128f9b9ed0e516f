//! `glepfix mask drop`.

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use foldhash::HashSet;

use super::message::named_briefly;
use super::new_lines::require_operands_to_fit;
use super::placing::take_out;
use crate::edit::{advice, each};
use crate::files::kind::FileKind;
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::mentions::elsewhere::other_files;
use crate::plan::{EditCommand, MissingFiles, Proposal, Request, Workspace};
use crate::syntax::mask::{Line, LineForm, Word};
use crate::view::mask::Mask;

static UNMASK: FixKind = FixKind::new("unmask packages", Rank::Content)
    .without_file_name()
    .named_by_detail();
static UNLIST: FixKind = FixKind::new("drop lines", Rank::Content).named_by_detail();

pub(crate) struct DropMask<'a> {
    /// Lines as they are written, or bare packages.
    pub(crate) atoms: &'a [String],
    /// The flags to delete from the lines that `atoms` name. If empty, the whole lines are deleted.
    pub(crate) flags: &'a [String],
    /// Whether to report the other profile files that list the packages.
    pub(crate) looks_elsewhere: bool,
}

/// The atoms and flags in a file that the command would accept as operands.
#[derive(Default)]
struct SeenLines {
    atoms: BTreeSet<String>,
    flags: BTreeSet<String>,
}

impl EditCommand for DropMask<'_> {
    fn propose<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Proposal<'a>> {
        for file in workspace.targets() {
            require_operands_to_fit(file.target.kind, self.atoms, self.flags)?;
        }
        let atoms: HashSet<&str> = self.atoms.iter().map(String::as_str).collect();
        let (mut proposal, seen_by_file) = each::mask(
            workspace,
            request,
            MissingFiles::Skip,
            |mask, seen, findings| {
                take_note_of(mask, &atoms, seen);
                self.fixes(mask, &atoms, findings)
            },
        )?;
        let mut seen = SeenLines::default();
        for mut of_file in seen_by_file {
            seen.atoms.append(&mut of_file.atoms);
            seen.flags.append(&mut of_file.flags);
        }
        let elsewhere = |atoms: &[String]| {
            if self.looks_elsewhere {
                other_files(workspace, atoms)
            } else {
                None
            }
        };
        if proposal.report.diagnostics.is_empty() && workspace.failures.is_empty() {
            if let Some(missing) = self.atoms.iter().find(|&atom| !seen.atoms.contains(atom)) {
                let advice = elsewhere(std::slice::from_ref(missing))
                    .unwrap_or_else(|| advice::other_names("atom", missing, &seen.atoms));
                bail!("cannot find `{missing}` in this mask; {advice}");
            }
            if let Some(missing) = self.flags.iter().find(|&flag| !seen.flags.contains(flag)) {
                bail!(
                    "no matching line has the flag `{missing}`; {}",
                    advice::other_names("flag", missing, &seen.flags)
                );
            }
        }
        proposal.report.notes.extend(elsewhere(self.atoms));
        Ok(proposal)
    }
}

/// The operands that name a line. A line that unmasks must be named as it is written.
fn names_of<'a>(line: &Line<'a>) -> Vec<&'a str> {
    let mut names = vec![line.content];
    if !line.is_negated() {
        names.push(line.subject());
        names.extend(line.package());
    }
    names
}

/// The line's flag, in a file such as `use.mask` where each line is a single flag.
fn lone_flag<'a>(line: &Line<'a>, kind: FileKind) -> Option<&'a str> {
    line.content
        .split_whitespace()
        .next()
        .filter(|_| kind.line_form() == Some(LineForm::Flag))
}

fn is_named(line: &Line, atoms: &HashSet<&str>) -> bool {
    names_of(line).iter().any(|name| atoms.contains(name))
}

fn take_note_of(mask: &Mask, atoms: &HashSet<&str>, seen: &mut SeenLines) {
    for line in mask.file.package_lines() {
        seen.atoms
            .extend(names_of(line).into_iter().map(String::from));
        seen.flags
            .extend(lone_flag(line, mask.kind).map(String::from));
        if is_named(line, atoms) {
            seen.flags.extend(line.words().map(|word| word.text.into()));
        }
    }
}

impl DropMask<'_> {
    fn has_flag(&self, word: &str) -> bool {
        self.flags.iter().any(|flag| flag == word)
    }

    fn drops_whole(&self, line: &Line, kind: FileKind, atoms: &HashSet<&str>) -> bool {
        if self.flags.is_empty() {
            return is_named(line, atoms);
        }
        lone_flag(line, kind).is_some_and(|flag| self.has_flag(flag))
    }

    fn fixes(&self, mask: &Mask, atoms: &HashSet<&str>, findings: &mut Findings) -> Vec<Fix> {
        for line in mask.file.package_lines() {
            if line.has_second_package() && self.drops_whole(line, mask.kind, atoms) {
                findings
                    .error(
                        line.span(),
                        "this line has a second package, which would be dropped too",
                    )
                    .help("put each package on its own line first");
            }
        }
        if !findings.is_empty() {
            return Vec::new();
        }

        let names = [named_briefly(self.atoms), named_briefly(self.flags)].join(" ");
        let (kind, detail) = match mask.kind {
            FileKind::Sister(sister) => (
                &UNLIST,
                format!("drop {} from {}", names.trim(), sister.name),
            ),
            _ => (&UNMASK, format!("unmask {}", names.trim())),
        };
        let drops_line = |line: &Line| self.drops_whole(line, mask.kind, atoms);
        let drops_word =
            |line: &Line, word: Word| self.has_flag(word.text) && is_named(line, atoms);
        let mut fixes = Vec::new();
        for entry in &mask.file.entries {
            let removal = take_out(mask.file, entry, &drops_line, &drops_word);
            if !removal.changes.is_empty() {
                let fix = Fix::safe_edits(kind, removal.edits).declaring(removal.changes);
                fixes.push(fix.detail(detail.clone()));
            }
        }
        fixes
    }
}
