//! `glepfix mask add`.

use anyhow::{Result, bail};

use super::NewEntry;
use crate::edit::seen::Seen;
use crate::fix::mask::LineChange;
use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::plan::RepoContext;
use crate::plan::{MaskEdit, Plan, Request, UserEdit, Workspace};
use crate::repo::target::Target;
use crate::syntax::position::line_of;

use crate::rules::mask::shared::Mask;
use crate::syntax::Span;
use crate::syntax::atom::Atom;
use crate::syntax::mask::removal::removal_day;
use crate::syntax::mask::{HEADER, LineKind, MaskFile};

static MASK: FixKind = FixKind::new("mask packages", Rank::Content)
    .without_file_name()
    .named_by_detail();
static LAST_RITE: FixKind = FixKind::new("last rite packages", Rank::Content)
    .without_file_name()
    .named_by_detail();

pub(crate) struct AddMask<'a> {
    entry: &'a NewEntry,
    comment: Vec<String>,
    added: Seen,
}

impl<'a> AddMask<'a> {
    /// The workspace must hold one mask.
    pub(crate) fn plan<'w>(
        entry: &'a NewEntry,
        workspace: &'w Workspace,
        request: Request,
    ) -> Result<Plan<'w>> {
        let first = workspace
            .repos
            .first()
            .and_then(|repo| Some((repo, repo.tree.targets.first()?)));
        let Some((repo, target)) = first else {
            bail!("`exclude` in metadata/glepfix.toml covers this mask; take it out of that list");
        };
        require_not_cancelled(entry, repo, target)?;
        let edit = Self {
            entry,
            comment: entry.comment(repo, target)?,
            added: Seen::default(),
        };
        let mut plan = Plan::of_file_edit(workspace, UserEdit::Mask(&edit), request)?;
        if !plan.diagnostics.is_empty() || !plan.skipped.is_empty() {
            return Ok(plan);
        }
        for text in &entry.atoms {
            if !edit.added.has(text) {
                plan.notes.push(format!(
                    "{text} is masked already; to give another reason, drop it first"
                ));
            } else if let Ok(atom) = Atom::parse(text)
                && !repo.facts.packages().has_match(&atom)?
            {
                plan.notes.push(format!("{text} matches no ebuild"));
            }
        }
        let today = repo.facts.today()?;
        if let Some(day) = entry.removal_day(today)?
            && day < today
        {
            plan.notes.push(format!("{day} has passed"));
        }
        Ok(plan)
    }

    /// A package that is masked without last rites can still be given them, so it does not count as listed then.
    fn is_listed(&self, file: &MaskFile, atom: &str) -> bool {
        file.entries.iter().any(|entry| {
            file.packages(entry).any(|(_, line)| line.content == atom)
                && (self.entry.removal.is_none() || removal_day(file.comment(entry)).is_some())
        })
    }
}

impl MaskEdit for AddMask<'_> {
    fn creates_file(&self) -> bool {
        true
    }

    fn propose(&self, mask: &Mask, findings: &mut Findings) {
        let mut atoms: Vec<&str> = Vec::new();
        for atom in &self.entry.atoms {
            if !self.is_listed(mask.file, atom) && !atoms.contains(&atom.as_str()) {
                self.added.add(atom);
                atoms.push(atom);
            }
        }
        if atoms.is_empty() {
            return;
        }
        let lines: Vec<&str> = self
            .comment
            .iter()
            .map(String::as_str)
            .chain(atoms.iter().copied())
            .collect();
        let edit = insertion(mask.file, &lines.join(mask.file.newline()));
        let at = edit.span.start;
        let changes = atoms
            .iter()
            .map(|&atom| LineChange::Insert {
                at: line_start_from(mask.file, at),
                text: atom.into(),
            })
            .collect();
        let (kind, verb) = if self.entry.removal.is_some() {
            (&LAST_RITE, "last rite")
        } else {
            (&MASK, "mask")
        };
        let names = atoms.join(", ");
        let fix = Fix::safe_edits(kind, [edit])
            .declaring(changes)
            .detail(format!("{verb} {names}"));
        findings
            .warning(Span::at(at), format!("{names} is to be masked"))
            .fix(fix);
    }
}

/// Refuses an atom that a `-atom` line would undo: further down, or in a later file of the directory.
fn require_not_cancelled(entry: &NewEntry, repo: &RepoContext, target: &Target) -> Result<()> {
    let files = repo.files_read_from(target)?;
    for atom in &entry.atoms {
        let mut cancelled_at = None;
        for (path, text) in &files {
            let Ok(file) = target.kind.parse_profile_file(text) else {
                continue;
            };
            let start = if *path == target.path {
                insertion(&file, "").span.start
            } else {
                0
            };
            for line in file
                .package_lines()
                .filter(|line| line.subject() == atom && line.whole.start >= start)
            {
                cancelled_at = line.is_negated().then(|| {
                    format!(
                        "{}:{}",
                        repo.shown(path).display(),
                        line_of(text, line.whole.start)
                    )
                });
            }
        }
        if let Some(place) = cancelled_at {
            bail!("the line `-{atom}` at {place} would cancel the mask; remove that line first");
        }
    }
    Ok(())
}

/// The lower of two separation lines that have nothing between them. GLEP 84 has the entries there.
fn empty_body_end(file: &MaskFile) -> Option<usize> {
    let texts: Vec<usize> = (0..file.lines.len())
        .filter(|&index| !file.lines[index].is_gap())
        .collect();
    let pair = texts
        .windows(2)
        .find(|pair| pair.iter().all(|&index| file.lines[index].is_separation()))?;
    Some(pair[1])
}

/// An insertion at the end of a last line that has no newline comes after that line.
fn line_start_from(file: &MaskFile, offset: usize) -> usize {
    if offset == file.source.len() {
        offset + 1
    } else {
        offset
    }
}

/// Above the first entry that has a comment. Lines without one would read as part of the new entry
/// if they stood below it.
fn insertion(file: &MaskFile, text: &str) -> Edit {
    let newline = file.newline();
    if let Some(entry) = file.entries.iter().find(|entry| !entry.comment.is_empty()) {
        return Edit::insert(
            file.lines[entry.comment.start].whole.start,
            [text, newline, newline].concat(),
        );
    }
    if file.entries.is_empty()
        && let Some(footer) = empty_body_end(file)
    {
        let gap = if file.lines[footer - 1].is_gap() {
            ""
        } else {
            newline
        };
        return Edit::insert(
            file.lines[footer].whole.start,
            [gap, text, newline, newline].concat(),
        );
    }
    let end = file
        .entries
        .last()
        .map_or(file.lines.len(), |entry| entry.list.end);
    let Some(above) = file.lines[..end].last() else {
        return Edit::insert(
            file.source.len(),
            [HEADER, newline, newline, text, newline].concat(),
        );
    };
    let new = if !above.whole.of(file.source).ends_with('\n') {
        [newline, newline, text].concat()
    } else if above.kind == LineKind::Blank {
        [text, newline].concat()
    } else {
        [newline, text, newline].concat()
    };
    Edit::insert(above.whole.end, new)
}
