//! Records a move in `profiles/updates`.

use std::path::Path;

use anyhow::{Result, bail};

use crate::engine::FileView;
use crate::files::target::{FileKind, Target, UPDATES};
use crate::fix::mask::LineChange;
use crate::fix::{Edit, Fix, FixKind, Rank, Safety};
use crate::git::blob::Blob;
use crate::plan::Draft;
use crate::syntax::updates::{Update, UpdateLine};
use crate::syntax::{after_bom, newline_of};
use crate::view::updates;

static RECORD: FixKind = FixKind::new("record a move", Rank::Content);

/// Appends the move to this quarter's file, and lets the earlier lines lead to the new name.
/// This quarter's file is written first, because lines move into it.
pub(super) fn record_move(draft: &mut Draft, old: &str, new: &str) -> Result<()> {
    let facts = &draft.repo.facts;
    let moves = facts.moves()?;
    let the_move = Update::Move {
        old: old.into(),
        new: new.into(),
    };
    // Portage gives an overlay its master's moves only while it has none of its own.
    let has_updates = !moves.own_files.is_empty();
    if !has_updates && moves.replay(old) == Some(new) {
        return Ok(());
    }
    if !has_updates
        && facts
            .own
            .as_ref()
            .is_some_and(|own| !own.master_names.is_empty())
    {
        draft.report.notes.push(format!("this creates {UPDATES}, and Portage then no longer applies the masters' moves to this repository's packages"));
    }

    let today = facts.today()?;
    let quarter = Path::new(UPDATES).join(format!("{}Q-{}", (today.month() + 2) / 3, today.year()));
    let all = || moves.own_files.iter().flat_map(|file| &file.updates);
    let mut appended = vec![the_move];
    appended.extend(
        all()
            .filter(|update| matches!(update, Update::SlotMove { .. }) && update.package() == old)
            .map(|update| update.for_package(new)),
    );
    // A killed run may have written them already.
    let is_recorded = all().any(|update| *update == appended[0]);
    appended.retain(|update| !is_recorded || all().all(|known| known != update));
    append(draft, &Target::new(quarter, FileKind::Updates), &appended)?;

    let is_affected = |update: &Update| {
        update.package() == old
            || matches!(update, Update::Move { old: earlier, .. } if earlier == new)
    };
    for file in moves
        .own_files
        .iter()
        .filter(|file| file.updates.iter().any(is_affected))
    {
        let target = Target::new(Path::new(UPDATES).join(&file.name), FileKind::Updates);
        draft.edit(&target, |view| {
            let FileView::Updates(file) = view else {
                return Ok(Vec::new());
            };
            Ok(file
                .lines
                .iter()
                .filter_map(|line| lead_to_new_name(line, old, new))
                .collect())
        })?;
    }
    Ok(())
}

fn lead_to_new_name(line: &UpdateLine, old: &str, new: &str) -> Option<Fix> {
    let update = line.valid()?;
    match update {
        Update::Move { old: earlier, .. } if earlier == new => {
            Some(updates::remove(Safety::Safe, &RECORD, line))
        }
        Update::Move { new: later, .. } if later == old => {
            // A comment stays, with the white space before it.
            let words = line.text.split('#').next().unwrap_or_default().trim_end();
            let text = format!("{}{}", update.for_package(new), &line.text[words.len()..]);
            Some(updates::replace(Safety::Safe, &RECORD, line, text))
        }
        Update::SlotMove { package, .. } if package == old => {
            Some(updates::remove(Safety::Safe, &RECORD, line))
        }
        _ => None,
    }
}

fn append(draft: &mut Draft, target: &Target, mut updates: &[Update]) -> Result<()> {
    if updates.is_empty() {
        return Ok(());
    }
    match draft.read(&target.path)? {
        None => draft.put(&target.path, Blob::regular([]))?,
        Some(file) if file.is_link() => bail!(
            "{} is a symbolic link; make it a regular file",
            draft.repo.shown(&target.path).display()
        ),
        Some(_) => {}
    }
    draft.edit(target, |view| {
        let (FileView::Updates(file), [_, ..]) = (view, updates) else {
            return Ok(Vec::new());
        };
        let newline = newline_of(file.text).unwrap_or("\n");
        let at = file.text.len();
        let is_line_open = at > after_bom(file.text) && !file.text.ends_with(['\r', '\n']);
        let mut text = String::from(if is_line_open { newline } else { "" });
        let mut changes = Vec::new();
        for update in std::mem::take(&mut updates) {
            text.extend([&update.to_string(), newline]);
            changes.push(LineChange::Insert {
                at,
                text: update.to_string(),
            });
        }
        Ok(vec![
            Fix::safe_edits(&RECORD, [Edit::insert(at, text)]).declaring(changes),
        ])
    })
}
