//! Records a move in `profiles/updates`.

use std::path::Path;

use anyhow::Result;

use super::line_files::{self, LineEdit};
use crate::files::target::UPDATES;
use crate::plan::Draft;
use crate::syntax::updates::Update;

/// Appends the move to this quarter's file, and lets the earlier lines lead to the new name.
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
        draft.notes.push(format!("this creates {UPDATES}, and Portage then no longer applies the masters' moves to this repository's packages"));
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
    line_files::append(draft, &quarter, &appended)?;
    draft.written_first = Some(quarter);

    for file in &moves.own_files {
        line_files::edit_updates(draft, &file.name, &|update| match update {
            Update::Move { old: earlier, .. } if earlier == new => LineEdit::Remove,
            Update::Move { new: later, .. } if later == old => {
                LineEdit::Replace(update.for_package(new).to_string())
            }
            Update::SlotMove { package, .. } if package == old => LineEdit::Remove,
            _ => LineEdit::Keep,
        })?;
    }
    Ok(())
}
