//! `glepfix remove`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Result, bail};

use super::follow::Follow;
use super::last_rites::{self, LastRites};
use super::leaving::{self, AllLeaving, Leaving};
use super::mentions::{Mention, Mentions};
use super::operand::why_missing;
use super::recording::record_move;
use super::uncommitted::Uncommitted;
use super::unlisting::{Lines, Unlisting};
use crate::files::target::{FileKind, MAIN_MASK};
use crate::plan::{Draft, Plan, Request, Source, Subject, Workspace};
use crate::syntax::references::Purpose;
use crate::text::{Message, listed};

pub(crate) struct Remove {
    pub(crate) packages: BTreeSet<String>,
    /// Whether every package whose last rites are over goes too.
    pub(crate) takes_due: bool,
    /// The master's package that the one package lives on as.
    pub(crate) moved_to: Option<String>,
    pub(crate) keeps_mask: bool,
    /// Whether a package goes even if another depends on it.
    pub(crate) is_forced: bool,
}

impl Remove {
    pub(crate) fn plan<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Plan<'a>> {
        let repo = workspace.only_repository()?;
        let mut draft = Draft::of(repo, request);
        let rites = last_rites::all(&draft)?;
        let mut names = self.packages.clone();
        for (name, rites) in rites.iter().filter(|_| self.takes_due) {
            if rites.are_due(&draft, name)? {
                names.insert(name.clone());
            }
        }
        let names = Vec::from_iter(names);
        if names.is_empty() {
            draft.notes.push("no package is due for removal".into());
            return draft.into_plan(workspace);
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
        self.require_own_and_committed(&draft, &leaving)?;

        // Without commits all go in one step, so that the mask is not rewritten for each of them.
        let step_size = if draft.keeps_sets() { 1 } else { names.len() };
        let mut unlisting = Unlisting::new(self.keeps_mask);
        for step in leaving::dependents_first(&leaving).chunks(step_size) {
            Self::remove(&mut draft, step, &leaving, &mut unlisting)?;
            let name = step[0].name;
            self.follow_to_master(&mut draft, name, &mentions)?;
            let bugs = rites.get(name).map_or(&[][..], |rites| &rites.bugs);
            draft.close_set(Subject::of_package(name), "treeclean", bugs);
        }
        if repo.source == Source::Commit {
            mentions.require_committed(&draft, &|place| {
                leaving.contains_key(place.name.as_str())
                    && place.purpose == Purpose::Dependency
                    && !leaving.contains_key(place.package())
            })?;
        }
        // `--due` finds a package by its last rites, so those go after its files.
        draft.written_last = self.takes_due.then(|| MAIN_MASK.into());
        draft.into_plan(workspace)
    }

    fn examine<'a>(
        &self,
        draft: &Draft,
        name: &'a str,
        places: Vec<&'a Mention>,
        rites: Option<&LastRites>,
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
            draft.warn("remove", Path::new(MAIN_MASK), 1, message);
        }
        Ok(())
    }

    fn require_own_and_committed(&self, draft: &Draft, leaving: &AllLeaving) -> Result<()> {
        let names: Vec<&str> = leaving.keys().copied().collect();
        if names.is_empty() {
            return Ok(());
        }
        let uncommitted = Uncommitted::below(draft.repo, &names)?;
        let facts = &draft.repo.facts;
        for name in &self.packages {
            // A killed run may have deleted it. Git remembers that, and its empty directory shows it.
            let was_deleted = uncommitted
                .as_ref()
                .is_some_and(|found| found.deleted.iter().any(|path| path.starts_with(name)));
            if was_deleted
                || draft.repo.tree.root.join(name).symlink_metadata().is_ok()
                || !draft.files_below(Path::new(name))?.is_empty()
            {
                continue;
            }
            bail!(why_missing(facts, name)?);
        }
        uncommitted.map_or(Ok(()), |uncommitted| uncommitted.require_none())
    }

    /// Removes the packages of one step.
    fn remove<'a>(
        draft: &mut Draft,
        step: &[&Leaving<'a>],
        leaving: &AllLeaving,
        unlisting: &mut Unlisting<'a>,
    ) -> Result<()> {
        let mut targets = BTreeMap::new();
        for package in step {
            for path in draft.files_below(Path::new(package.name))? {
                draft.delete(&path)?;
            }
            unlisting.add(package.name, package.lines);
            for place in package
                .places
                .iter()
                .filter(|place| !leaving.contains_key(place.package()))
            {
                if package.lines == Lines::LastRites && place.target.kind != FileKind::Mask {
                    continue;
                }
                if !place.is_in_code() {
                    targets.insert(&place.target.path, &place.target);
                } else if place.purpose != Purpose::Blocker {
                    let message = Message::new(format!("this still names {}", package.name))
                        .help("take that out");
                    draft.warn("remove", &place.target.path, place.line, message);
                }
            }
        }
        unlisting.apply(draft, targets.into_values())
    }

    /// Carries `--moved-to` out. It comes with only one package.
    fn follow_to_master(&self, draft: &mut Draft, old: &str, mentions: &Mentions) -> Result<()> {
        let Some(new) = self.moved_to.as_deref().filter(|&new| new != old) else {
            return Ok(());
        };
        let follow = Follow {
            old,
            new,
            keeps_last_rites: true,
        };
        follow.change_references(draft, mentions)?;
        record_move(draft, old, new)?;
        mentions.note_the_rest(draft, old)
    }
}
