//! Records a move in `profiles/updates`.

use std::path::Path;

use anyhow::{Result, bail};
use foldhash::HashSet;

use crate::engine::FileView;
use crate::files::kind::{FileKind, UPDATES};
use crate::files::target::Target;
use crate::fix::mask::LineChange;
use crate::fix::{Edit, Fix, FixKind, Rank, Safety};
use crate::git::blob::Blob;
use crate::plan::Draft;
use crate::syntax::updates::{Update, UpdateLine};
use crate::syntax::{after_bom, newline_of};
use crate::view::updates::{self, UpdatesText};

static RECORD: FixKind = FixKind::new("record a move", Rank::Content);

/// The move that is being recorded, which also decides how the earlier lines change.
struct Recording<'a> {
    old: &'a str,
    new: &'a str,
    /// The names that the package had before `old`.
    former_names: HashSet<&'a str>,
}

/// Appends the move to this quarter's file, and updates the earlier lines so that they lead to `new`.
/// This quarter's file is written first, because lines from other files move into it.
pub(crate) fn record_move(draft: &mut Draft, old: &str, new: &str) -> Result<()> {
    let repo = draft.repo;
    let moves = repo.facts.moves()?;
    // Portage applies ::gentoo's moves to an overlay only while the overlay has no `profiles/updates`.
    if repo
        .store
        .existing(&repo.tree.root, vec![UPDATES.into()])?
        .is_empty()
    {
        if moves.gentoo_leads(old, new) {
            return Ok(());
        }
        if repo
            .facts
            .own
            .as_ref()
            .is_some_and(|own| !own.master_names.is_empty())
        {
            let note = format!(
                "this creates {UPDATES}, so Portage will stop applying ::gentoo's moves to this \
                 repository's packages; copy the moves that you need from ::gentoo"
            );
            draft.report.notes.push(note);
        }
    }

    let recording = Recording {
        old,
        new,
        former_names: moves.former_names(old),
    };
    let today = repo.facts.today()?;
    let quarter = format!("{}Q-{}", (today.month() + 2) / 3, today.year());
    let all = moves.own_files.iter().flat_map(|file| &file.updates);
    let earlier: Vec<&Update> = all.filter(|update| recording.concerns(update)).collect();
    let target = |name: &str| Target::new(Path::new(UPDATES).join(name), FileKind::Updates);
    let in_quarter = recording.write_quarter(draft, &target(&quarter), &earlier)?;

    for file in &moves.own_files {
        if file.name != quarter && file.updates.iter().any(|update| recording.concerns(update)) {
            draft.edit(&target(&file.name), |view| {
                let FileView::Updates(file) = view else {
                    return Ok(Vec::new());
                };
                Ok(file
                    .lines
                    .iter()
                    .filter_map(|line| recording.fix(line, &in_quarter))
                    .collect())
            })?;
        }
    }
    Ok(())
}

impl Recording<'_> {
    fn the_move(&self) -> Update {
        Update::Move {
            old: self.old.into(),
            new: self.new.into(),
        }
    }

    fn concerns(&self, update: &Update) -> bool {
        update.package() == self.old
            || self.former_names.contains(update.package())
            || *update == self.the_move()
            || self.renewed(update).is_none()
    }

    /// What an earlier line becomes. `None` for a move away from the new name, which is deleted.
    fn renewed(&self, update: &Update) -> Option<Update> {
        if matches!(update, Update::Move { old: earlier, .. } if earlier == self.new) {
            None
        } else if update.package() == self.old {
            Some(update.for_package(self.new))
        } else {
            Some(update.clone())
        }
    }

    /// The lines that this quarter's file must have. The order of the update files is not specified, so if the
    /// package has a slot move, all of its lines go into this file.
    fn lines_of_quarter(&self, earlier: &[&Update]) -> Vec<Update> {
        let is_slot_move = |update: &Update| matches!(update, Update::SlotMove { .. });
        let the_move = self.the_move();
        if !earlier.iter().copied().any(is_slot_move) {
            return Vec::from_iter((!earlier.contains(&&the_move)).then_some(the_move));
        }
        let mut before = Vec::new();
        let mut after = Vec::new();
        for &update in earlier.iter().filter(|&&update| *update != the_move) {
            if is_slot_move(update) && update.package() == self.old {
                after.extend(self.renewed(update));
            } else {
                before.extend(self.renewed(update));
            }
        }
        [before, vec![the_move], after].concat()
    }

    /// Returns the lines that the file has afterwards.
    fn write_quarter(
        &self,
        draft: &mut Draft,
        target: &Target,
        earlier: &[&Update],
    ) -> Result<HashSet<Update>> {
        let mut appended = self.lines_of_quarter(earlier);
        match draft.read(&target.path)? {
            None if !appended.is_empty() => draft.put(&target.path, Blob::regular([]))?,
            Some(file) if file.is_link() => bail!(
                "{} is a symbolic link; replace it with a regular file",
                draft.repo.shown(&target.path).display()
            ),
            _ => {}
        }

        let mut result = None;
        draft.edit(target, |view| {
            let (FileView::Updates(file), None) = (view, &result) else {
                return Ok(Vec::new());
            };
            if !appended.is_empty()
                && let Some(fix) = end_last_line(file)
            {
                return Ok(vec![fix]);
            }
            let present: HashSet<&Update> =
                file.lines.iter().filter_map(UpdateLine::applied).collect();
            // A killed run may have written the lines already.
            if present.contains(&self.the_move()) {
                appended.retain(|update| !present.contains(update));
            }
            let mut lines: HashSet<Update> = appended.iter().cloned().collect();
            let mut fixes: Vec<Fix> = file
                .lines
                .iter()
                .filter_map(|line| self.fix(line, &lines))
                .collect();
            fixes.extend(append(file, &appended));
            lines.extend(
                present
                    .into_iter()
                    .filter_map(|update| self.renewed(update)),
            );
            result = Some(lines);
            Ok(fixes)
        })?;
        Ok(result.unwrap_or_default())
    }

    /// Rewrites an earlier line as `renewed` says. Deletes the line if the result is `None` or in `gone_elsewhere`.
    fn fix(&self, line: &UpdateLine, gone_elsewhere: &HashSet<Update>) -> Option<Fix> {
        let update = line.applied().filter(|update| self.concerns(update))?;
        match self
            .renewed(update)
            .filter(|renewed| !gone_elsewhere.contains(renewed))
        {
            None => Some(updates::remove(Safety::Safe, &RECORD, line)),
            Some(renewed) if renewed == *update => None,
            Some(renewed) => Some(updates::replace(
                Safety::Safe,
                &RECORD,
                line,
                renewed.to_string(),
            )),
        }
    }
}

fn append(file: &UpdatesText, updates: &[Update]) -> Option<Fix> {
    if updates.is_empty() {
        return None;
    }
    let newline = newline_of(file.text).unwrap_or("\n");
    let at = file.text.len();
    let mut text = String::new();
    let mut changes = Vec::new();
    for update in updates {
        text.extend([&update.to_string(), newline]);
        changes.push(LineChange::Insert {
            at,
            text: update.to_string(),
        });
    }
    Some(Fix::safe_edits(&RECORD, [Edit::insert(at, text)]).declaring(changes))
}

fn end_last_line(file: &UpdatesText) -> Option<Fix> {
    let at = file.text.len();
    let is_open = at > after_bom(file.text) && !file.text.ends_with(['\r', '\n']);
    let newline = newline_of(file.text).unwrap_or("\n");
    is_open.then(|| Fix::safe_edits(&RECORD, [Edit::insert(at, newline)]))
}
