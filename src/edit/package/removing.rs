//! `glepfix remove`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};
use foldhash::{HashMap, HashSet};

use super::directory;
use super::follow::Follow;
use super::last_rites::{self, PackageRites};
use super::leaving::{self, AllLeaving, Leaving};
use super::mentions::{Mention, Mentions};
use super::operand::why_missing;
use super::recording::record_move;
use super::unlisting::{Lines, Unlisting};
use crate::files::target::{FileKind, MAIN_MASK, Target, UPDATES};
use crate::git::CommittedFiles;
use crate::plan::{
    Change, ChangeSet, Draft, EditCommand, Planner, Proposal, Reason, RepoContext, Request,
    SharedEdit, SharedFile, Subject, Workspace,
};
use crate::syntax::references::Purpose;
use crate::text::{Message, listed};

pub(crate) struct Remove {
    pub(crate) packages: BTreeSet<String>,
    /// Whether every package whose last rites are over is removed too.
    pub(crate) takes_due: bool,
    /// The package's new name in a master. The command then has only one package.
    pub(crate) moved_to: Option<String>,
    pub(crate) keeps_mask: bool,
    /// Whether a package is removed even if another depends on it.
    pub(crate) is_forced: bool,
}

const COMMAND: &str = "remove";

impl EditCommand for Remove {
    fn propose<'a>(&self, workspace: &'a Workspace, _: Request) -> Result<Proposal<'a>> {
        let repo = workspace.only_repository()?;
        let mut draft = Draft::of(repo, COMMAND);
        let rites = last_rites::all(&draft)?;
        let mut names = self.packages.clone();
        for (name, rites) in rites.iter().filter(|_| self.takes_due) {
            if rites.are_due(&draft, name)? {
                names.insert(name.clone());
            }
        }
        let names = Vec::from_iter(names);
        if names.is_empty() {
            draft
                .report
                .notes
                .push("no package is due for removal".into());
            return Ok(Proposal {
                report: draft.report,
                vacated: vec![repo.tree.root.join(UPDATES)],
                ..Proposal::default()
            });
        }
        let mentions = Mentions::of(repo, &names)?;
        let places = mentions.list(&draft)?;
        let mut by_name = BTreeMap::<&str, Vec<&Mention>>::new();
        for place in places.iter().filter(|place| place.package() != place.name) {
            by_name.entry(&place.name).or_default().push(place);
        }
        let mut leaving = AllLeaving::new();
        for name in &names {
            let places = by_name.remove(name.as_str()).unwrap_or_default();
            leaving.insert(name, self.examine(&draft, name, places, rites.get(name))?);
        }
        if !self.is_forced {
            self.keep_needed(&mut draft, &mut leaving)?;
        }
        for name in &self.packages {
            require_own(repo, name)?;
        }

        let mut proposal = Proposal {
            planner: Planner::AllOrNothing,
            vacated: vec![repo.tree.root.join(UPDATES)],
            // Delete the mask entry last: after a kill, `--due` needs it to find the package again.
            written_last: self.takes_due.then(|| MAIN_MASK.into()),
            ..Proposal::default()
        };
        let unlisting = Arc::new(unlisting(repo, &leaving)?);
        let mut shared = self.shared_files(repo, &leaving, &unlisting)?;
        for package in leaving::dependents_first(&leaving) {
            let name = package.name;
            warn_of_code(&mut draft, package, &leaving);
            let mut set = ChangeSet::with_summary(
                repo,
                Subject::of_package(name),
                "treeclean".into(),
                Vec::new(),
            );
            set.bugs = rites
                .get(name)
                .map(|rites| rites.bugs.clone())
                .unwrap_or_default();
            set.shared = shared.remove(name).unwrap_or_default();
            if let Some(new) = self.moved_to.as_deref().filter(|&new| new != name) {
                // The references follow in the same files, so this one package does not share them.
                for file in std::mem::take(&mut set.shared) {
                    let gone = HashSet::from_iter([name.to_owned()]);
                    draft.edit(&file.target, |view| Ok(unlisting.fixes(view, &gone)))?;
                }
                set.changes = follow_to_master(&mut draft, name, new, &mentions)?;
            }
            for path in repo.files_below(Path::new(name))? {
                set.changes.push(Change::in_place(
                    &path,
                    repo.read_file(&path)?,
                    None,
                    Reason::Removal,
                ));
            }
            proposal.sets.push(set);
            proposal.vacated.extend(directory::vacated_by(repo, name));
        }
        proposal.report = draft.report;
        Ok(proposal)
    }
}

impl Remove {
    fn examine<'a>(
        &self,
        draft: &Draft,
        name: &'a str,
        places: Vec<&'a Mention>,
        rites: Option<&PackageRites>,
    ) -> Result<Leaving<'a>> {
        let facts = &draft.repo.facts;
        let is_last_rites = |place: &Mention| {
            rites.is_some_and(|rites| {
                rites
                    .places
                    .contains(&(place.target.path.clone(), place.line))
            })
        };
        let mut obstacles = places.clone();
        let mut lines = Lines::LastRites;
        if let Some(new) = &self.moved_to {
            if facts.sees_all_packages() && !facts.holders_of(new)?.master {
                bail!(
                    "no master has {new}; check its name, or use `glepfix move` for a package of this repository"
                );
            }
            obstacles.clear();
        } else if facts.holders_of(name)?.master {
            obstacles.clear();
        } else if facts.sees_all_packages() {
            lines = Lines::All;
            obstacles.retain(|place| place.is_in_code() && place.purpose == Purpose::Dependency);
        } else {
            obstacles.retain(|place| !is_last_rites(place));
        }
        Ok(Leaving {
            name,
            lines,
            places,
            obstacles,
        })
    }

    /// Refuses a package that is still needed, or leaves it out if it was only due.
    fn keep_needed(&self, draft: &mut Draft, leaving: &mut AllLeaving) -> Result<()> {
        for Leaving {
            name,
            lines,
            obstacles,
            ..
        } in leaving::take_needed(leaving)
        {
            let staying = obstacles
                .iter()
                .filter(|place| !leaving.contains_key(place.package()));
            let places: Vec<String> = staying.map(|place| place.shown(draft.repo)).collect();
            let message = if lines == Lines::All {
                Message::new(format!("{name} is still needed, at {}", listed(&places)))
                    .help("change those first, or pass --force")
            } else {
                Message::new(format!(
                    "{name} is named at {}, and a master that is missing may have it",
                    listed(&places)
                ))
                .help("give the master with --master PATH")
            };
            if self.packages.contains(name) {
                bail!(message);
            }
            draft.warn(Path::new(MAIN_MASK), 1, message);
        }
        Ok(())
    }

    /// For each package, the files that its lines are deleted from.
    fn shared_files<'a>(
        &self,
        repo: &RepoContext,
        leaving: &AllLeaving<'a>,
        unlisting: &Arc<Unlisting>,
    ) -> Result<HashMap<&'a str, Vec<Arc<SharedFile>>>> {
        let mut naming = BTreeMap::<&Path, (&Target, BTreeSet<&str>)>::new();
        for package in leaving.values() {
            for place in package
                .places
                .iter()
                .filter(|place| !leaving.contains_key(place.package()))
            {
                let loses_lines = match place.target.kind {
                    FileKind::Mask => !self.keeps_mask,
                    _ => package.lines == Lines::All && !place.is_in_code(),
                };
                if loses_lines {
                    let (_, names) = naming
                        .entry(&place.target.path)
                        .or_insert((&place.target, BTreeSet::new()));
                    names.insert(package.name);
                }
            }
        }
        let mut files: Vec<(Target, BTreeSet<&str>)> = naming
            .into_values()
            .map(|(target, names)| (target.clone(), names))
            .collect();
        // The oldest file is written first: after a kill, the later moves must still lead to the package.
        for file in &repo.facts.moves()?.own_files {
            let packages = file
                .updates
                .iter()
                .filter_map(|update| leaving.get(unlisting.package_of(update)));
            let names: BTreeSet<&str> = packages
                .filter(|package| package.lines == Lines::All)
                .map(|package| package.name)
                .collect();
            if !names.is_empty() {
                files.push((
                    Target::new(Path::new(UPDATES).join(&file.name), FileKind::Updates),
                    names,
                ));
            }
        }

        let unlisting = Arc::clone(unlisting);
        let edit: SharedEdit = Arc::new(move |view, gone| unlisting.fixes(view, gone));
        let mut by_package = HashMap::<&str, Vec<Arc<SharedFile>>>::default();
        for (position, (target, names)) in files.into_iter().enumerate() {
            if let Some(file) = SharedFile::read(repo, target, COMMAND, &edit, position)? {
                for name in names {
                    by_package.entry(name).or_default().push(Arc::clone(&file));
                }
            }
        }
        Ok(by_package)
    }
}

fn unlisting(repo: &RepoContext, leaving: &AllLeaving) -> Result<Unlisting> {
    let moves = repo.facts.moves()?;
    let mut present_names = HashMap::default();
    for update in moves.own_files.iter().flat_map(|file| &file.updates) {
        if let Some(present) = moves.replay(update.package()) {
            present_names.insert(update.package().into(), present.into());
        }
    }
    let packages = leaving
        .values()
        .map(|package| (package.name.into(), package.lines))
        .collect();
    Ok(Unlisting {
        packages,
        present_names,
    })
}

/// Refuses a package that the repository does not have, unless a killed run may have deleted it.
fn require_own(repo: &RepoContext, name: &str) -> Result<()> {
    let root = &repo.tree.root;
    let category = name.split('/').next().unwrap_or(name);
    let exists = |path: &str| {
        repo.store
            .existing(root, vec![path.into()])
            .map(|found| !found.is_empty())
    };
    // An empty directory shows a deletion that was cut short, and git remembers a finished one.
    if exists(name)? || (exists(category)? && repo.store.list(&root.join(category))?.is_empty()) {
        return Ok(());
    }
    let committed = CommittedFiles::below(root, &[Path::new(name)])?;
    if committed.is_some_and(|files| files.has_file_below(&root.join(name))) {
        return Ok(());
    }
    bail!(why_missing(&repo.facts, name)?)
}

fn warn_of_code(draft: &mut Draft, package: &Leaving, leaving: &AllLeaving) {
    for place in package
        .places
        .iter()
        .filter(|place| !leaving.contains_key(place.package()))
    {
        if package.lines == Lines::All && place.is_in_code() && place.purpose != Purpose::Blocker {
            let message =
                Message::new(format!("this still names {}", package.name)).help("take that out");
            draft.warn(&place.target.path, place.line, message);
        }
    }
}

/// Carries `--moved-to` out, and returns all the changes of the draft.
fn follow_to_master(
    draft: &mut Draft,
    old: &str,
    new: &str,
    mentions: &Mentions,
) -> Result<Vec<Change>> {
    // The package's own files are deleted as they are, so no reference in them follows.
    for path in draft.repo.files_below(Path::new(old))? {
        draft.delete(&path)?;
    }
    Follow {
        old,
        new,
        keeps_last_rites: true,
    }
    .change_references(draft, mentions)?;
    record_move(draft, old, new)?;
    mentions.note_the_rest(draft, old)?;
    let mut changes = draft.changes();
    changes.retain(|change| !change.path().starts_with(old));
    Ok(changes)
}
