//! `glepfix remove`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Result, bail};

use super::directory::Uncommitted;
use super::follow::Follow;
use super::last_rites::{self, LastRites};
use super::mentions::{Mentions, Place};
use super::operand::why_missing;
use super::unlisting::{Lines, Unlisting};
use crate::plan::{Draft, Plan, Request, Scope, Source, Workspace};
use crate::repo::target::{FileKind, MAIN_MASK, ScriptKind};
use crate::syntax::references::Purpose;
use crate::text::Message;
use crate::text::listed;

pub(crate) struct Removal {
    pub(crate) packages: Vec<String>,
    /// Whether every package whose last rites are over goes too.
    pub(crate) takes_due: bool,
    /// The master's package that the one package lives on as.
    pub(crate) moved_to: Option<String>,
    pub(crate) keeps_mask: bool,
    /// Whether a package goes even if another depends on it.
    pub(crate) is_forced: bool,
}

/// A package that is to go.
struct Leaving<'a> {
    name: String,
    lines: Lines,
    /// Its references outside its own directory.
    places: Vec<&'a Place>,
    /// The references that keep it from going, unless their files go too.
    obstacles: Vec<&'a Place>,
}

/// The package whose directory a reference is in.
fn package_of(place: &Place) -> &str {
    place
        .target
        .path
        .parent()
        .and_then(Path::to_str)
        .unwrap_or_default()
}

fn is_code(place: &Place) -> bool {
    matches!(
        place.target.kind,
        FileKind::Script(ScriptKind::Ebuild | ScriptKind::Eclass)
    )
}

impl Removal {
    pub(crate) fn plan<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Plan<'a>> {
        let repo = workspace.only_repository()?;
        let mut draft = Draft::of(repo, request);
        let rites = last_rites::all(&draft)?;
        let mut names: BTreeSet<String> = self.packages.iter().cloned().collect();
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
        let places = mentions.places(&draft)?;
        let mut by_name = BTreeMap::<&str, Vec<&Place>>::new();
        for place in places
            .iter()
            .filter(|place| package_of(place) != place.name)
        {
            by_name.entry(&place.name).or_default().push(place);
        }
        let mut leaving = Vec::new();
        for name in &names {
            leaving.push(self.examine(
                &draft,
                name,
                by_name.remove(name.as_str()).unwrap_or_default(),
                rites.get(name),
            )?);
        }
        self.settle_obstacles(&mut draft, &mut leaving)?;
        self.require_own_and_committed(&draft, &leaving)?;

        let going: BTreeSet<String> = leaving.iter().map(|package| package.name.clone()).collect();
        for package in dependents_first(leaving) {
            self.remove(&mut draft, &package, &mentions, &going)?;
            let bugs = rites
                .get(&package.name)
                .map_or(&[][..], |rites| &rites.bugs);
            draft.close_set(Scope::of_package(&package.name), "treeclean", bugs);
        }
        if repo.source == Source::Commit {
            mentions.require_committed(&draft, &|place| {
                going.contains(&place.name)
                    && place.purpose == Purpose::Dependency
                    && !going.contains(package_of(place))
            })?;
        }
        // `--due` finds a package by its last rites, so those go after its files.
        draft.written_last = self.takes_due.then(|| MAIN_MASK.into());
        draft.into_plan(workspace)
    }

    fn examine<'a>(
        &self,
        draft: &Draft,
        name: &str,
        places: Vec<&'a Place>,
        rites: Option<&LastRites>,
    ) -> Result<Leaving<'a>> {
        let facts = &draft.repo.facts;
        let is_last_rites = |place: &Place| {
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
            obstacles.retain(|place| is_code(place) && place.purpose == Purpose::Dependency);
        } else {
            obstacles.retain(|place| !is_last_rites(place));
        }
        Ok(Leaving {
            name: name.into(),
            lines,
            places,
            obstacles,
        })
    }

    /// Refuses a package that is still needed, or leaves it out if it was only due.
    fn settle_obstacles(&self, draft: &mut Draft, leaving: &mut Vec<Leaving>) -> Result<()> {
        // A package that stays may need another one of the list.
        loop {
            let going: BTreeSet<String> =
                leaving.iter().map(|package| package.name.clone()).collect();
            let stays = |place: &&&Place| !going.contains(package_of(place));
            let needed: Vec<Leaving> = leaving
                .extract_if(.., |package| {
                    !self.is_forced && package.obstacles.iter().any(|place| stays(&place))
                })
                .collect();
            if needed.is_empty() {
                return Ok(());
            }
            for Leaving {
                name,
                lines,
                obstacles,
                ..
            } in needed
            {
                let places: Vec<String> = obstacles
                    .iter()
                    .filter(stays)
                    .map(|place| place.shown(draft.repo))
                    .collect();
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
                if self.packages.contains(&name) {
                    bail!(message);
                }
                draft.warn("remove", Path::new(MAIN_MASK), 1, message);
            }
        }
    }

    fn require_own_and_committed(&self, draft: &Draft, leaving: &[Leaving]) -> Result<()> {
        let names: Vec<String> = leaving.iter().map(|package| package.name.clone()).collect();
        if names.is_empty() {
            return Ok(());
        }
        let uncommitted = Uncommitted::below(draft.repo, &names)?;
        let facts = &draft.repo.facts;
        for Leaving { name, .. } in leaving
            .iter()
            .filter(|package| self.packages.contains(&package.name))
        {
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

    fn remove(
        &self,
        draft: &mut Draft,
        package: &Leaving,
        mentions: &Mentions,
        going: &BTreeSet<String>,
    ) -> Result<()> {
        let name = &package.name;
        for path in draft.files_below(Path::new(name))? {
            draft.delete(&path)?;
        }
        let mut places = package.places.clone();
        places.retain(|place| !going.contains(package_of(place)));
        Unlisting {
            package: name,
            lines: package.lines,
            keeps_mask: self.keeps_mask,
        }
        .apply(draft, &places)?;
        if let Some(new) = self.moved_to.as_deref().filter(|new| new != name) {
            let follow = Follow {
                old: name,
                new,
                keeps_last_rites: true,
            };
            follow.change_references(draft, mentions)?;
            follow.record(draft)?;
            mentions.note_the_rest(draft, name)?;
        }
        if package.lines == Lines::All {
            for place in places
                .iter()
                .filter(|place| is_code(place) && place.purpose != Purpose::Blocker)
            {
                draft.warn(
                    "remove",
                    &place.target.path,
                    place.line,
                    Message::new(format!("this still names {name}")).help("take that out"),
                );
            }
        }
        Ok(())
    }
}

/// Orders the packages so that none goes before one that names it. In a circle, any may go first.
fn dependents_first(mut leaving: Vec<Leaving<'_>>) -> Vec<Leaving<'_>> {
    let mut ordered = Vec::with_capacity(leaving.len());
    while !leaving.is_empty() {
        let left: BTreeSet<String> = leaving.iter().map(|package| package.name.clone()).collect();
        let is_free = |package: &mut Leaving| {
            package
                .obstacles
                .iter()
                .all(|place| !left.contains(package_of(place)))
        };
        let count = ordered.len();
        ordered.extend(leaving.extract_if(.., is_free));
        if ordered.len() == count {
            ordered.push(leaving.remove(0));
        }
    }
    ordered
}
