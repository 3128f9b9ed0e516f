//! `glepfix mask add`.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow, bail};

use super::NewEntry;
use super::new_lines::Setting;
use crate::edit::each;
use crate::files::target::{FileKind, Target};
use crate::fix::mask::LineChange;
use crate::fix::{Edit, Fix, FixKind, Rank};
use crate::plan::{
    BugTrailer, EditCommand, MissingFiles, Proposal, RepoContext, Request, TrailerKind, Workspace,
};
use crate::syntax::atom::Atom;
use crate::syntax::mask::last_rites::LastRites;
use crate::syntax::mask::{HEADER, Line, LineKind, MaskFile};
use crate::syntax::position::line_of;
use crate::view::mask::Mask;

static MASK: FixKind = FixKind::new("mask packages", Rank::Content)
    .without_file_name()
    .named_by_detail();
static LIST: FixKind = FixKind::new("add an entry", Rank::Content).named_by_detail();
static LAST_RITE: FixKind = FixKind::new("last rite packages", Rank::Content)
    .without_file_name()
    .named_by_detail();

/// The new entry, ready to be put into its file.
struct AddMask<'a> {
    entry: &'a NewEntry,
    comment: Vec<String>,
    lines: Vec<&'a Line<'a>>,
}

impl EditCommand for NewEntry {
    /// The workspace must hold one mask.
    fn propose<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Proposal<'a>> {
        let first = workspace
            .repos
            .first()
            .and_then(|repo| Some((repo, repo.tree.targets.first()?)));
        let Some((repo, target)) = first else {
            bail!("`exclude` in metadata/glepfix.toml covers this mask; take it out of that list");
        };
        let text = self.lines(repo, target)?.join("\n");
        let new = target
            .kind
            .parse_profile_file(&text)
            .map_err(|error| anyhow!(error.message))?;
        let lines: Vec<&Line> = new.package_lines().collect();
        require_not_cancelled(&lines, repo, target)?;
        let edit = AddMask {
            lines,
            entry: self,
            comment: self.comment(repo, target)?,
        };
        let (mut proposal, added) = each::mask(
            workspace,
            request,
            MissingFiles::Create,
            |mask, added, _| edit.fixes(mask, added),
        )?;
        let added: BTreeSet<String> = added.into_iter().flatten().collect();
        let report = &mut proposal.report;
        if !report.diagnostics.is_empty() || !report.skipped.is_empty() {
            return Ok(proposal);
        }
        for set in &mut proposal.sets {
            set.bugs = self
                .bugs
                .iter()
                .map(|&bug| BugTrailer {
                    kind: TrailerKind::Bug,
                    number: bug as usize,
                })
                .collect();
        }
        for line in &edit.lines {
            let text = line.content;
            if !added.contains(text) {
                let state = if target.kind == FileKind::Mask {
                    "masked"
                } else {
                    "listed"
                };
                report.notes.push(format!(
                    "{text} is {state} already; to give another reason, drop it first"
                ));
            } else if let Ok(atom) = Atom::parse(line.subject())
                && !repo.facts.packages().has_match(&atom)?
            {
                report
                    .notes
                    .push(format!("{} matches no ebuild", line.subject()));
            }
        }
        let today = repo.facts.today()?;
        if let Some(day) = self.removal_day(today)?
            && day < today
        {
            report.notes.push(format!("{day} has passed"));
        }
        Ok(proposal)
    }
}

impl AddMask<'_> {
    /// A package that is masked without last rites can still be given them, so it does not count as listed then.
    fn is_listed(&self, file: &MaskFile, new: &Line) -> bool {
        let mut missing = Setting::all_in(new);
        for entry in &file.entries {
            for (_, line) in file
                .packages(entry)
                .filter(|(_, line)| line.subject() == new.subject())
            {
                if self.entry.removal.is_none() || LastRites::of(file.comment(entry)).is_some() {
                    let present = Setting::all_in(line);
                    missing.retain(|setting| !present.contains(setting));
                }
            }
        }
        missing.is_empty()
    }

    /// Adds the lines that it inserts to `added`.
    fn fixes(&self, mask: &Mask, added: &mut BTreeSet<String>) -> Vec<Fix> {
        let mut atoms: Vec<&str> = Vec::new();
        for line in &self.lines {
            if !self.is_listed(mask.file, line) && !atoms.contains(&line.content) {
                added.insert(line.content.into());
                atoms.push(line.content);
            }
        }
        if atoms.is_empty() {
            return Vec::new();
        }
        let lines: Vec<&str> = self
            .comment
            .iter()
            .map(String::as_str)
            .chain(atoms.iter().copied())
            .collect();
        let edit = insertion(mask.file, mask.kind, &lines.join(mask.file.newline()));
        let at = edit.span.start;
        let changes = atoms
            .iter()
            .map(|&atom| LineChange::Insert {
                at: line_start_from(mask.file, at),
                text: atom.into(),
            })
            .collect();
        let names = atoms.join(", ");
        let (kind, detail) = match mask.kind {
            FileKind::Sister(sister) => (&LIST, format!("add {names} to {}", sister.name)),
            _ if self.entry.removal.is_some() => (&LAST_RITE, format!("last rite {names}")),
            _ => (&MASK, format!("mask {names}")),
        };
        let fix = Fix::safe_edits(kind, [edit])
            .declaring(changes)
            .detail(detail);
        vec![fix]
    }
}

/// Refuses a line that another would undo: further down, or in a later file of the directory.
fn require_not_cancelled(lines: &[&Line], repo: &RepoContext, target: &Target) -> Result<()> {
    let files = repo.files_read_from(target)?;
    let mut later_lines = Vec::new();
    for (path, text) in &files {
        let Ok(file) = target.kind.parse_profile_file(text) else {
            continue;
        };
        let start = if *path == target.path {
            insertion(&file, target.kind, "").span.start
        } else {
            0
        };
        let is_rival = |line: &&Line| {
            line.whole.start >= start && lines.iter().any(|new| new.subject() == line.subject())
        };
        later_lines.extend(
            file.package_lines()
                .filter(is_rival)
                .map(|line| (path, text, *line)),
        );
    }
    for setting in lines.iter().flat_map(|line| Setting::all_in(line)) {
        let has = |line: &Line, wanted| Setting::all_in(line).contains(&wanted);
        let last_word = later_lines
            .iter()
            .rfind(|(_, _, line)| has(line, setting) || has(line, setting.opposite()));
        if let Some((path, text, line)) = last_word
            && has(line, setting.opposite())
        {
            bail!(
                "the line `{}` at {}:{} would cancel the mask; remove that line first",
                line.content,
                repo.shown(path).display(),
                line_of(text, line.whole.start)
            );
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
fn insertion(file: &MaskFile, kind: FileKind, text: &str) -> Edit {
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
        let header = if kind == FileKind::Mask {
            [HEADER, newline, newline].concat()
        } else {
            String::new()
        };
        return Edit::insert(file.source.len(), [&header, text, newline].concat());
    };
    let new = if !above.whole.of(file.source).ends_with('\n') {
        [newline, newline, text].concat()
    } else if above.kind == LineKind::Blank && kind != FileKind::Mask {
        // The file still ends as it did, also once the entry is dropped again.
        [text, newline, newline].concat()
    } else if above.kind == LineKind::Blank {
        [text, newline].concat()
    } else {
        [newline, text, newline].concat()
    };
    Edit::insert(above.whole.end, new)
}
