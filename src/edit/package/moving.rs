//! `glepfix move OLD NEW`.

use std::path::Path;

use anyhow::{Result, bail};

use super::directory::{self};
use super::follow::Follow;
use super::mentions::Mentions;
use super::naming::{self, NameChoice};
use super::operand::why_missing;
use super::recording::record_move;
use crate::plan::{
    ChangeSet, Draft, EditCommand, Planner, Proposal, RepoContext, Request, Subject, Workspace,
};
use crate::syntax::atom::is_account;
use crate::text::suggest;

pub(crate) struct Move {
    pub(crate) old: String,
    pub(crate) new: String,
    pub(crate) choice: Option<NameChoice>,
    /// Whether the package may merge with a master's.
    pub(crate) is_forced: bool,
}

impl EditCommand for Move {
    fn propose<'a>(&self, workspace: &'a Workspace, _: Request) -> Result<Proposal<'a>> {
        let Self { old, new, .. } = self;
        let repo = workspace.only_repository()?;
        let mut files = directory::files_of(repo, old)?;
        let present = directory::files_of(repo, new)?;
        let has_old = !files.is_empty();
        self.require_possible(repo, has_old)?;
        let mut mentions = Mentions::of(repo, std::slice::from_ref(old))?;

        let mut draft = Draft::of(repo, "move");
        record_move(&mut draft, old, new)?;
        // What a killed run has written is planned again, and then found to be there.
        for file in present.iter().filter(|_| has_old) {
            draft.delete(&Path::new(new).join(&file.from))?;
        }
        naming::rename(&mut draft, old, new, self.choice, &mut files)?;
        let moved = directory::move_files(&mut draft, old, new, files)?;
        mentions.add(&moved);
        Follow {
            old,
            new,
            keeps_last_rites: false,
        }
        .change_references(&mut draft, &mentions)?;
        if has_old {
            directory::accept_killed_run(&mut draft, new, present, &moved)?;
        }
        mentions.note_the_rest(&mut draft, old)?;

        let changes = draft.changes();
        if changes.is_empty() {
            draft.report.notes.push(format!("{old} is moved already"));
        }
        let summary = format!("rename {old}");
        Ok(Proposal {
            planner: Planner::AllOrNothing,
            sets: vec![ChangeSet::with_summary(
                repo,
                Subject::of_package(new),
                summary,
                changes,
            )],
            report: draft.report,
            vacated: directory::vacated_by(repo, old).into(),
            ..Proposal::default()
        })
    }
}

impl Move {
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
}
