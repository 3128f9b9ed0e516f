//! Package moves, from `profiles/updates`.

use std::sync::Mutex;

use foldhash::{HashMap, HashSet};

use super::packages::Packages;
use super::repositories::Repositories;
use super::{FactsError, Repository};
use crate::files::kind::{UPDATES, is_skipped_in_updates};
use crate::parallel::threads::lock;
use crate::store::EntryKind;
use crate::syntax::updates::{self, FileOrder, Update, UpdateLine};

/// A file of the own repository's `profiles/updates`.
pub(crate) struct UpdatesFile {
    pub(crate) name: String,
    /// The file's lines that Portage applies.
    pub(crate) updates: Vec<Update>,
}

#[derive(Default)]
pub(crate) struct Moves {
    /// The oldest first.
    pub(crate) own_files: Vec<UpdatesFile>,
    /// The moves of a master that is `::gentoo`, the oldest last.
    of_gentoo: Vec<Update>,
    /// The categories of the names that were moved.
    old_categories: HashSet<String>,
    /// The final name of each moved name, after all moves are replayed in order.
    replayed: HashMap<String, String>,
    /// The names that were moved to each name.
    sources: HashMap<String, Vec<String>>,
    /// Caches the results of [`Self::last_name`], so that a long chain is followed only once.
    last_names: Mutex<HashMap<String, Option<String>>>,
}

impl Moves {
    pub(super) fn load(repositories: Repositories) -> Result<Self, FactsError> {
        let mut moves = Self::default();
        // Read the newest move first, so that the final name of each move's target is already known.
        for (index, repository) in repositories.all().enumerate() {
            for name in file_names(repository)?.into_iter().rev() {
                let path = repository.root.join(UPDATES).join(&name);
                let text = repository.read_text(&path)?;
                let lines = updates::lines(&text);
                let is_bad = |line: &UpdateLine| {
                    line.update.is_some()
                        && line.applied().is_none()
                        && !line.text.trim_start().starts_with("slotmove")
                };
                let bad_lines: Vec<usize> = (1..)
                    .zip(&lines)
                    .filter(|(_, line)| is_bad(line))
                    .map(|(number, _)| number)
                    .collect();
                repositories
                    .notes
                    .skipped_lines(&path, &bad_lines, "move OLD NEW");
                let updates: Vec<Update> = lines
                    .iter()
                    .filter_map(UpdateLine::applied)
                    .cloned()
                    .collect();
                for update in updates.iter().rev() {
                    moves.add_earlier(update);
                }
                if index == 0 && repositories.own.is_some() {
                    moves.own_files.push(UpdatesFile { name, updates });
                } else if repository.is_gentoo() {
                    moves.of_gentoo.extend(updates.into_iter().rev());
                }
            }
        }
        moves.own_files.reverse();
        Ok(moves)
    }

    fn add_earlier(&mut self, update: &Update) {
        let Update::Move { old, new } = update else {
            return;
        };
        let last = self.replayed.get(new).unwrap_or(new).clone();
        self.replayed.insert(old.clone(), last);
        self.sources
            .entry(new.clone())
            .or_default()
            .push(old.clone());
        self.old_categories
            .extend(old.split('/').next().map(String::from));
    }

    /// Whether the moves of the master `::gentoo` alone lead from `from` to `to`.
    pub(crate) fn gentoo_leads(&self, from: &str, to: &str) -> bool {
        let mut name = from;
        for update in self.of_gentoo.iter().rev() {
            if let Update::Move { old, new } = update
                && old == name
            {
                name = new;
            }
        }
        name == to
    }

    /// Whether the repository's own `profiles/updates` moves this name.
    pub(crate) fn has_own_move_of(&self, name: &str) -> bool {
        let mut updates = self.own_files.iter().flat_map(|file| &file.updates);
        updates.any(|update| matches!(update, Update::Move { old, .. } if old == name))
    }

    pub(crate) fn has_old_name_in(&self, category: &str) -> bool {
        self.old_categories.contains(category)
    }

    /// The names from which one or more moves lead to `name`.
    pub(crate) fn former_names<'a>(&'a self, name: &'a str) -> HashSet<&'a str> {
        let mut names = HashSet::default();
        let mut pending = vec![name];
        while let Some(later) = pending.pop() {
            for earlier in self.sources.get(later).into_iter().flatten() {
                if names.insert(earlier.as_str()) {
                    pending.push(earlier);
                }
            }
        }
        names
    }

    /// The final name after all moves are replayed, if it differs from `name`.
    pub(crate) fn replay(&self, name: &str) -> Option<&str> {
        self.replayed
            .get(name)
            .map(String::as_str)
            .filter(|&last| last != name)
    }

    /// The current name of a package whose old `name` does not exist. `None` if `name` was not moved, or if its
    /// moves form a cycle.
    pub(crate) fn last_name(
        &self,
        name: &str,
        packages: &Packages,
    ) -> Result<Option<String>, FactsError> {
        let Some(mut next) = self.replay(name) else {
            return Ok(None);
        };
        let mut passed = HashSet::from_iter([name]);
        // An overlay's move can lead to a name that a master moves. `replay` stops there: masters are replayed first.
        let answer = loop {
            if let Some(known) = lock(&self.last_names).get(next) {
                break known.clone();
            }
            match self.replay(next) {
                Some(_) if passed.contains(next) => break None,
                Some(further) if !packages.exists(next)? => {
                    passed.insert(next);
                    next = further;
                }
                _ => break Some(next.to_owned()),
            }
        };
        lock(&self.last_names).extend(passed.into_iter().map(|name| (name.into(), answer.clone())));
        Ok(answer)
    }
}

/// The files of `profiles/updates`, oldest first.
fn file_names(repository: &Repository) -> Result<Vec<String>, FactsError> {
    let directory = repository.root.join(UPDATES);
    let entries = repository
        .store
        .list(&directory)
        .map_err(|error| FactsError::unusable(&directory, error))?;
    let mut names = Vec::new();
    for entry in entries {
        if entry.kind != EntryKind::Directory
            && !is_skipped_in_updates(&entry.name)
            && let Ok(name) = entry.name.into_string()
        {
            names.push(name);
        }
    }
    names.sort_by(|one, other| FileOrder::of(one).cmp(&FileOrder::of(other)));
    Ok(names)
}
