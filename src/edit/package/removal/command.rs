//! `glepfix remove`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};
use foldhash::{HashMap, HashSet};

use super::dependents::{Afterlife, Dependent};
use super::due::{self, MaskRites, PackageRites};
use super::licences::Licences;
use super::listings::{MaskEntriesFate, Unlisting};
use super::order::{self, AllLeaving, Leaving};
use super::shared_files::{self, COMMAND};
use crate::edit::package::moves::directory;
use crate::edit::package::shared::doubts::{Doubts, OnDoubt};
use crate::edit::package::shared::leftovers;
use crate::edit::package::shared::operand::require_own;
use crate::edit::package::shared::references::Follow;
use crate::edit::package::shared::updates::record_move;
use crate::files::kind::{MAIN_MASK, UPDATES};
use crate::mentions::{Mention, Mentions, Need};
use crate::messages::listed;
use crate::plan::{
    BugTrailer, Change, ChangeSet, Draft, EditCommand, Planner, Proposal, Reason, RepoContext,
    Request, Subject, TrailerKind, Workspace,
};
use crate::syntax::atom::is_qualified_name;

pub(crate) struct Remove {
    pub(crate) packages: BTreeSet<String>,
    /// Whether every package whose last rites are over is removed too.
    pub(crate) takes_due: bool,
    /// The package's new name in a master. The command then has only one package.
    pub(crate) moved_to: Option<String>,
    pub(crate) mask_entries: MaskEntriesFate,
    pub(crate) trailer: TrailerKind,
    pub(crate) on_doubt: OnDoubt,
}

impl EditCommand for Remove {
    fn propose<'a>(&self, workspace: &'a Workspace, _: Request) -> Result<Proposal<'a>> {
        let repo = workspace.only_repository()?;
        let mut draft = Draft::of(repo, COMMAND);
        let rites = MaskRites::of(repo)?;
        let names = self.names(&mut draft, &rites)?;
        let mut proposal = Proposal {
            planner: Planner::AllOrNothing,
            vacated: vec![repo.tree.root.join(UPDATES)],
            // Delete the mask entry last: after a kill, `--due` needs it to find the package again.
            written_last: self.takes_due.then(|| MAIN_MASK.into()),
            ..Proposal::default()
        };
        if names.is_empty() {
            draft
                .report
                .notes
                .insert(0, "no package is due for removal".into());
            proposal.report = draft.report;
            return Ok(proposal);
        }

        let licences = Licences::of(repo, &names)?;
        let mentions = Mentions::of(repo, &names, &|path, content| {
            licences.observe(path, content);
        })?;
        let mut leaving = self.examine(repo, &names, &mentions, &rites)?;
        let mut doubts = Doubts::new(repo);
        self.keep_needed(&mut draft, &mut leaving, &mut doubts);

        let unlisting = Arc::new(self.unlisting(repo, &leaving, &rites)?);
        let mut shared = shared_files::by_package(repo, &leaving, &unlisting)?;
        for package in order::dependents_first(&leaving) {
            let name = package.name;
            let mut set = self.deletion(repo, package, rites.by_package.get(name))?;
            set.shared = shared.remove(name).unwrap_or_default();
            proposal.sets.push(set);
            proposal.vacated.extend(directory::vacated_by(repo, name));
        }

        // The draft is used to find leftover mentions of the names. Only `--moved-to` also takes its changes from it.
        shared_files::preview(&mut draft, &proposal.sets, &leaving, &unlisting)?;
        if let (Some(new), [set], [old]) = (&self.moved_to, &mut proposal.sets[..], &names[..])
            && new != old
        {
            let follow = Follow {
                old,
                new,
                keeps_last_rites: true,
            };
            if !repo.facts.sees_all_packages() {
                doubts.for_missing_master(&format!("check that {new} exists"));
            }
            follow.add_doubts(&draft, &mentions, &mut doubts)?;
            follow.change_references(&mut draft, &mentions, &[])?;
            record_move(&mut draft, old, new)?;
            set.shared.clear();
            set.changes.splice(
                ..0,
                draft
                    .changes()
                    .into_iter()
                    .filter(|change| !change.path().starts_with(old)),
            );
        }
        doubts.settle(self.on_doubt, COMMAND, &mut draft.report)?;

        let gone = leaving
            .values()
            .filter(|package| package.afterlife != Afterlife::InMaster);
        let notes = leftovers::notes_on_names(
            &draft,
            &mentions.files,
            &gone.map(|package| package.name).collect(),
        )?;
        proposal.report = draft.report;
        proposal
            .report
            .notes
            .extend(repo.why_references_are_not_checked());
        proposal.report.notes.extend(notes);
        proposal
            .report
            .notes
            .extend(licences.note(&|name| leaving.contains_key(name)));
        Ok(proposal)
    }
}

impl Remove {
    /// The packages that were given, and those that are due.
    fn names(&self, draft: &mut Draft, rites: &MaskRites) -> Result<Vec<String>> {
        let repo = draft.repo;
        for name in &self.packages {
            require_own(repo, name)?;
        }
        let mut names = self.packages.clone();
        if self.takes_due {
            let is_resumed = due::has_killed_run(repo)?;
            let mut others = Vec::new();
            for (name, rites) in &rites.by_package {
                if rites.are_due(repo, name)? || (is_resumed && rites.have_outlived(repo, name)?) {
                    names.insert(name.clone());
                } else if !names.contains(name) {
                    others.extend(rites.overdue_lines());
                }
            }
            if !others.is_empty() {
                draft.report.notes.push(format!(
                    "--due skips these overdue last rites, because it removes only whole packages of this repository: {}",
                    listed(&others)
                ));
            }
            if !rites.doubtful_entries.is_empty() {
                draft.report.notes.push(format!(
                    "--due skips these entries, because their removal date is unclear: {}; \
                     write `Removal on DATE.`, where DATE is later than the date of the entry",
                    listed(&rites.doubtful_entries)
                ));
            }
        }
        Ok(Vec::from_iter(names))
    }

    fn examine<'a>(
        &self,
        repo: &RepoContext,
        names: &'a [String],
        mentions: &'a Mentions,
        rites: &MaskRites,
    ) -> Result<AllLeaving<'a>> {
        let facts = &repo.facts;
        if let Some(new) = &self.moved_to
            && facts.sees_all_packages()
            && !facts.holders_of(new)?.master
        {
            bail!(
                "no master has {new}; check the spelling, or use `glepfix move` to rename a \
                 package within this repository"
            );
        }
        let mut by_name = BTreeMap::<&str, Vec<&Mention>>::new();
        for place in mentions
            .list
            .iter()
            .filter(|place| place.package() != place.name)
        {
            by_name.entry(&place.name).or_default().push(place);
        }
        let mut leaving = AllLeaving::new();
        for name in names {
            let afterlife = match &self.moved_to {
                Some(new) if new != name => Afterlife::Moved,
                Some(_) => Afterlife::InMaster,
                None => Afterlife::of(facts, name)?,
            };
            let places = by_name.remove(name.as_str()).unwrap_or_default();
            let is_last_rites = |place: &Mention| {
                rites
                    .by_package
                    .get(name)
                    .is_some_and(|rites| rites.places.contains(&(place.path.clone(), place.line)))
            };
            let others = places
                .iter()
                .copied()
                .filter(|place| !is_last_rites(place))
                .collect();
            let successor = self.moved_to.as_deref().unwrap_or(name);
            let obstacles = afterlife.obstacles(facts, name, successor, others)?;
            leaving.insert(
                name,
                Leaving {
                    name,
                    afterlife,
                    places,
                    obstacles,
                },
            );
        }
        Ok(leaving)
    }

    /// Adds doubts for each package that is still needed. A package that only `--due` selected is skipped with a note
    /// instead, unless `--force` was given.
    fn keep_needed<'a>(
        &self,
        draft: &mut Draft<'a>,
        leaving: &mut AllLeaving,
        doubts: &mut Doubts<'a>,
    ) {
        let needed = match self.on_doubt {
            OnDoubt::Refuse => order::take_needed(leaving),
            OnDoubt::Warn => Vec::new(),
        };
        let mut left_out = Doubts::new(draft.repo);
        for package in needed.iter().chain(leaving.values()) {
            let is_left_out =
                self.on_doubt == OnDoubt::Refuse && !self.packages.contains(package.name);
            let doubts = if is_left_out {
                &mut left_out
            } else {
                &mut *doubts
            };
            // One reason is enough for each file.
            let staying = package
                .obstacles
                .iter()
                .filter(|dependent| !leaving.contains_key(dependent.place.package()));
            let certain: HashSet<&Path> = staying
                .clone()
                .filter(|dependent| dependent.place.need == Need::Certain)
                .map(|dependent| dependent.place.path.as_path())
                .collect();
            for Dependent { place, message } in staying {
                if place.need == Need::Certain || !certain.contains(place.path.as_path()) {
                    doubts.at_line(&place.path, place.line, message.clone());
                }
            }
        }
        draft.report.notes.extend(
            left_out
                .into_reasons()
                .iter()
                .map(|reason| format!("not removed: {reason}")),
        );
    }

    /// Deletes the package's own files.
    fn deletion<'a>(
        &self,
        repo: &'a RepoContext,
        package: &Leaving,
        rites: Option<&PackageRites>,
    ) -> Result<ChangeSet<'a>> {
        let mut changes = Vec::new();
        for path in repo.files_below(Path::new(package.name))? {
            let file = repo.read_file(&path)?;
            changes.push(Change::in_place(&path, file, None, Reason::Removal));
        }
        let subject = Subject::of_package(package.name);
        let mut set = ChangeSet::with_summary(repo, subject, self.summary(repo, package)?, changes);
        for &number in rites.into_iter().flat_map(|rites| &rites.bugs) {
            set.bugs.push(BugTrailer {
                kind: self.trailer,
                number,
            });
        }
        Ok(set)
    }

    fn summary(&self, repo: &RepoContext, package: &Leaving) -> Result<String> {
        if let Some(new) = self.moved_to.as_deref().filter(|&new| new != package.name) {
            return Ok(format!("treeclean, moved to {new}"));
        }
        for master in &repo.facts.masters.found {
            if let Some(name) = &master.name
                && !master.versions(package.name)?.is_empty()
            {
                return Ok(format!("treeclean, moved to ::{name}"));
            }
        }
        Ok(if package.afterlife == Afterlife::InMaster {
            "treeclean, moved to a master"
        } else {
            "treeclean"
        }
        .into())
    }

    fn unlisting(
        &self,
        repo: &RepoContext,
        leaving: &AllLeaving,
        rites: &MaskRites,
    ) -> Result<Unlisting> {
        let moves = repo.facts.moves()?;
        let mut present_names = HashMap::default();
        for update in moves.own_files.iter().flat_map(|file| &file.updates) {
            if let Some(present) = moves.replay(update.package()) {
                present_names.insert(update.package().into(), present.into());
            }
        }
        let mut absent = HashSet::default();
        if self.mask_entries == MaskEntriesFate::Kept {
            for name in rites.by_package.keys() {
                if is_qualified_name(name) && !repo.facts.packages().exists(name)? {
                    absent.insert(name.clone());
                }
            }
        }
        Ok(Unlisting {
            packages: leaving
                .values()
                .map(|package| (package.name.into(), package.afterlife))
                .collect(),
            present_names,
            mask_entries: self.mask_entries,
            absent,
            today: repo.facts.today()?,
        })
    }
}
