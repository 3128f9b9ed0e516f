//! `glepfix mask add` without a reason, which gives an entry another removal date or more bugs.

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use foldhash::{HashMap, HashSet};
use jiff::civil::Date;

use super::RemovalDate;
use super::ending::{Ending, NEEDS_BUG, NEEDS_MASK};
use super::message::{add_bug_trailers, named_briefly};
use crate::edit::each;
use crate::files::kind::FileKind;
use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::plan::{EditCommand, MissingFiles, Proposal, Request, Workspace};
use crate::syntax::Span;
use crate::syntax::mask::last_rites::LastRites;
use crate::syntax::mask::removal::ending_text;

use crate::messages::{Message, wrapped};
use crate::syntax::mask::{Entry, Line, WIDTH, bugs};
use crate::view::mask::Mask;

static AMEND: FixKind = FixKind::new("update an entry", Rank::Content)
    .without_file_name()
    .named_by_detail();

const TIDY_FIRST: &str =
    "run `glepfix --write --unsafe-fixes=mask-removal` on this file first, or pass --reason TEXT";

pub(crate) struct NewEnding<'a> {
    pub(crate) atoms: &'a [String],
    pub(crate) removal: Option<RemovalDate>,
    pub(crate) bugs: &'a [u32],
}

#[derive(Default)]
struct SeenEntries {
    /// The atoms that have an entry.
    atoms: BTreeSet<String>,
    /// The other lines of the entries that change.
    others: BTreeSet<String>,
}

impl EditCommand for NewEnding<'_> {
    fn propose<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Proposal<'a>> {
        let today = workspace.only_repository()?.facts.today()?;
        let day = self.removal.map(|removal| removal.day(today)).transpose()?;
        if day.is_some()
            && workspace
                .targets()
                .iter()
                .any(|file| file.target.kind != FileKind::Mask)
        {
            bail!(NEEDS_MASK);
        }
        let (mut proposal, seen) = each::mask(
            workspace,
            request,
            MissingFiles::Skip,
            |mask, seen, findings| self.fixes(mask, day, seen, findings),
        )?;
        add_bug_trailers(&mut proposal, self.bugs);
        let report = &mut proposal.report;
        if !report.diagnostics.is_empty() && proposal.sets.is_empty() {
            return Ok(proposal);
        }
        let is_missing = |atom: &&String| seen.iter().all(|seen| !seen.atoms.contains(*atom));
        if let Some(atom) = self.atoms.iter().find(is_missing) {
            bail!("{atom} has no entry to update; to add a new entry, pass --reason TEXT");
        }
        if proposal.sets.is_empty() {
            report.notes.push("the entry is already up to date".into());
        } else if let Some(other) = seen.iter().flat_map(|seen| &seen.others).min() {
            report.notes.push(format!(
                "the change also applies to the other packages in the entry, such as {other}"
            ));
        }
        if let Some(day) = day.filter(|&day| day < today) {
            report
                .notes
                .push(format!("the removal date {day} is in the past"));
        }
        Ok(proposal)
    }
}

impl NewEnding<'_> {
    /// The first operand that names a line. `positions` has the index of each operand.
    fn atom_for(&self, line: &Line, positions: &HashMap<&str, usize>) -> Option<&String> {
        let names = [Some(line.subject()), line.package()].into_iter().flatten();
        let first = names.filter_map(|name| positions.get(name)).min()?;
        self.atoms.get(*first).filter(|_| !line.is_negated())
    }

    fn fixes(
        &self,
        mask: &Mask,
        day: Option<Date>,
        seen: &mut SeenEntries,
        findings: &mut Findings,
    ) -> Vec<Fix> {
        let file = mask.file;
        let indexed = self.atoms.iter().enumerate().rev();
        let positions: HashMap<&str, usize> = indexed
            .map(|(index, atom)| (atom.as_str(), index))
            .collect();
        let atoms_in = |entry: &Entry| -> Vec<&String> {
            let lines = file.packages(entry);
            lines
                .filter_map(|(_, line)| self.atom_for(line, &positions))
                .collect()
        };
        let mut entries: Vec<&Entry> = file
            .entries
            .iter()
            .filter(|entry| !entry.comment.is_empty() && !atoms_in(entry).is_empty())
            .collect();
        // If a package has last rites, change that entry, and not another entry that masks some of its versions.
        let has_rites = |entry: &Entry| LastRites::of(file.comment(entry)).is_some();
        let doomed: HashSet<&String> = entries
            .iter()
            .filter(|entry| has_rites(entry))
            .flat_map(|entry| atoms_in(entry))
            .collect();
        entries.retain(|entry| {
            has_rites(entry) || atoms_in(entry).iter().any(|atom| !doomed.contains(atom))
        });

        let mut fixes = Vec::new();
        for entry in entries {
            seen.atoms.extend(atoms_in(entry).into_iter().cloned());
            let lines = file.packages(entry).map(|(_, line)| line);
            let others: Vec<&Line> = lines
                .filter(|line| self.atom_for(line, &positions).is_none())
                .collect();
            let old_day = LastRites::of(file.comment(entry)).map(|rites| rites.day);
            // A later date cannot harm the entry's other packages, so it gets only a note.
            let brings_removal_closer = day.is_some_and(|day| old_day.is_none_or(|old| day < old));
            let result = match others.first() {
                Some(other) if brings_removal_closer => Err(Message::new(format!(
                    "the entry also lists {}, which would get this removal date too",
                    other.subject()
                ))
                .help(
                    "give all the packages of the entry, or pass --reason TEXT and --bug N to \
                     make a separate entry",
                )),
                _ => self.edit_of(mask, file.comment(entry), day),
            };
            match result {
                Ok(None) => {}
                Ok(Some(edit)) => {
                    seen.others
                        .extend(others.iter().map(|line| line.subject().into()));
                    fixes.push(
                        Fix::safe_edits(&AMEND, [edit])
                            .detail(self.summary(file.comment(entry), day)),
                    );
                }
                Err(message) => {
                    findings.error(file.lines[entry.comment.start].span(), message);
                }
            }
        }
        if findings.is_empty() {
            fixes
        } else {
            Vec::new()
        }
    }

    /// `None` if the comment already has the date and the bugs.
    fn edit_of(
        &self,
        mask: &Mask,
        comment: &[Line],
        day: Option<Date>,
    ) -> Result<Option<Edit>, Message> {
        let rites = LastRites::of(comment);
        let (old, place) = Ending::of(comment).unzip();
        let mut ending = old.unwrap_or_default();
        let listed = bugs::numbers(comment);
        let is_becoming_rites = day.is_some() && rites.is_none();
        let mut has_new_bug = false;
        for bug in self.bugs {
            if !ending.bugs.contains(bug)
                && (is_becoming_rites || !listed.contains(&(*bug as usize)))
            {
                ending.bugs.push(*bug);
                has_new_bug = true;
            }
        }
        if !has_new_bug && let Some(rites) = &rites {
            return day
                .filter(|&day| day != rites.day)
                .map(|day| new_date(mask, rites, day))
                .transpose();
        }
        if !has_new_bug && day.is_none() {
            return Ok(None);
        }
        if rites.map(|rites| rites.day) != ending.removal {
            return Err(Message::new(
                "the entry mentions a removal, but does not end with the `Removal on` line of GLEP 84",
            )
            .help(TIDY_FIRST));
        }
        if is_becoming_rites
            && ending.bugs.is_empty()
            && !mask.context.options.allows_removal_without_bug
        {
            return Err(NEEDS_BUG.into());
        }

        let newline = mask.file.newline();
        let mut text = ending_text(day.or(ending.removal), &ending.bugs);
        let width = WIDTH - "# ".len();
        if text.len() > width {
            text = wrapped(&text, width).join(&format!("{newline}# "));
        }
        Ok(match (place, comment.last()) {
            (Some(place), _) => Some(Edit::replace(place, format!("# {text}"))),
            (None, Some(last)) => Some(Edit::insert(last.whole.end, format!("# {text}{newline}"))),
            (None, None) => None,
        })
    }

    fn summary(&self, comment: &[Line], day: Option<Date>) -> String {
        let names = named_briefly(self.atoms);
        match (LastRites::of(comment), day) {
            (None, Some(_)) => format!("last rite {names}"),
            (Some(old), Some(day)) if day > old.day => format!("extend last rites of {names}"),
            (Some(old), Some(day)) if day < old.day => format!("shorten last rites of {names}"),
            _ => format!("add a bug for {names}"),
        }
    }
}

/// Changes nothing but the date.
fn new_date(mask: &Mask, rites: &LastRites, day: Date) -> Result<Edit, Message> {
    let old = rites.day.to_string();
    let Some(offset) = rites.place.of(mask.file.source).find(&old) else {
        return Err(Message::new("the removal date is not written as YYYY-MM-DD").help(TIDY_FIRST));
    };
    let start = rites.place.start + offset;
    Ok(Edit::replace(
        Span::new(start, start + old.len()),
        day.to_string(),
    ))
}
