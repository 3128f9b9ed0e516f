//! `glepfix move OLD NEW`.

use std::path::Path;

use anyhow::{Result, bail};

use super::directory::{self, MovedFile};
use super::follow::Follow;
use super::mentions::Mentions;
use super::naming::{self, NameChoice};
use super::operand::why_missing;
use super::recording::record_move;
use super::uncommitted::Uncommitted;
use crate::plan::{Draft, Plan, RepoContext, Request, Source, Subject, Workspace};
use crate::syntax::atom::is_account;
use crate::syntax::references::Purpose;
use crate::text::suggest;

pub(crate) struct Move {
    pub(crate) old: String,
    pub(crate) new: String,
    pub(crate) choice: Option<NameChoice>,
    /// Whether the package may merge with a master's.
    pub(crate) is_forced: bool,
}

impl Move {
    pub(crate) fn plan<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Plan<'a>> {
        let Self { old, new, .. } = self;
        let repo = workspace.only_repository()?;
        let mut draft = Draft::of(repo, request);
        let files = directory::files_of(&draft, old)?;
        let present = directory::files_of(&draft, new)?;
        let has_old = !files.is_empty();
        self.require_possible(repo, has_old)?;

        let mut mentions = Mentions::of(repo, std::slice::from_ref(old))?;
        // What a killed run has written is planned again, and then found to be there.
        for file in present.iter().filter(|_| has_old) {
            draft.delete(&Path::new(new).join(&file.from))?;
        }
        self.move_files(&mut draft, files, &mut mentions)?;
        let follow = Follow {
            old,
            new,
            keeps_last_rites: false,
        };
        follow.change_references(&mut draft, &mentions)?;
        if has_old {
            self.keep_what_is_there(&mut draft, present)?;
        }
        record_move(&mut draft, old, new)?;

        if repo.source == Source::Commit {
            mentions.require_committed(&draft, &|place| {
                !place.is_built
                    && place.purpose != Purpose::Blocker
                    && !place.target.path.starts_with(old)
            })?;
            Uncommitted::below(repo, &[old])?
                .map_or(Ok(()), |uncommitted| uncommitted.require_none())?;
        }
        mentions.note_the_rest(&mut draft, old)?;
        draft.close_set(Subject::of_package(new), &format!("rename {old}"), &[]);
        let mut plan = draft.into_plan(workspace)?;
        if plan.changed == 0 {
            plan.notes.push(format!("{old} is moved already"));
        }
        Ok(plan)
    }

    fn require_possible(&self, repo: &RepoContext, has_old: bool) -> Result<()> {
        let Self { old, new, .. } = self;
        let facts = &repo.facts;
        let packages = facts.packages();
        let moves = facts.moves()?;
        let new_holders = facts.holders_of(new)?;
        if old == new {
            bail!("the package is called {new} already; give another name");
        }
        if is_account(old) || is_account(new) {
            bail!(
                "the name of an acct-user or acct-group package is that of its account, so it cannot move; add a new package instead"
            );
        }
        if !has_old && (facts.holders_of(old)?.master || !new_holders.own) {
            bail!(why_missing(facts, old)?);
        }
        let category = new.split('/').next().unwrap_or_default();
        if facts.sees_all_packages() && !packages.category_exists(category)? {
            let closest = suggest::closest(
                category,
                packages.listed_categories()?.iter().map(String::as_str),
            );
            let advice = closest.map_or(String::new(), |name| {
                format!("did you mean `{name}`? If not, ")
            });
            bail!(
                "nothing lists the category `{category}`; {advice}add it to profiles/categories first"
            );
        }
        if let Some(holder) = moves.replay(new)
            && holder != old
        {
            bail!(
                "{new} is reserved: an earlier move leads from it to {holder}; choose another name"
            );
        }
        let is_recorded = moves.last_name(old, packages)?.as_ref() == Some(new);
        if new_holders.master && has_old && !is_recorded && !self.is_forced {
            bail!(
                "a master has a package {new}, with which this one would merge; pass --force if they are the same"
            );
        }
        Ok(())
    }

    fn move_files(
        &self,
        draft: &mut Draft,
        mut files: Vec<MovedFile>,
        mentions: &mut Mentions,
    ) -> Result<()> {
        let [old, new] = [&self.old, &self.new].map(Path::new);
        naming::rename(draft, &self.old, &self.new, self.choice, &mut files)?;
        directory::update_manifest(draft.repo, &self.old, &mut files)?;
        for file in files {
            let [from, to] = [old.join(&file.from), new.join(&file.to)];
            if draft.read(&to)?.is_some() {
                bail!(
                    "two files would become {}; rename one of them first",
                    draft.repo.shown(&to).display()
                );
            }
            // A file that gets two names is renamed to the first.
            if draft.read(&from)?.is_some() {
                draft.rename(&from, &to)?;
            }
            draft.write(&to, file.after)?;
            mentions.add(to);
        }
        Ok(())
    }

    /// Refuses a new directory that was there before, unless a killed run of this move has made it.
    fn keep_what_is_there(&self, draft: &mut Draft, present: Vec<MovedFile>) -> Result<()> {
        let new = Path::new(&self.new);
        if present.is_empty() {
            return Ok(());
        }
        let planned = directory::files_of(draft, &self.new)?;
        if !directory::is_partly_moved(&planned, &present) {
            bail!(
                "this repository has a package {} already, and a move never merges two; remove one of them first",
                self.new
            );
        }
        if planned.len() < present.len() {
            for file in planned {
                draft.delete(&new.join(file.from))?;
            }
        }
        for file in present {
            draft.write(&new.join(file.from), file.before)?;
        }
        Ok(())
    }
}
