//! `glepfix move OLD NEW`.

use std::path::Path;

use anyhow::Result;
use foldhash::HashSet;

use super::directory::{self, PackageMove};
use super::doubts::{Doubts, OnDoubt};
use super::follow::Follow;
use super::naming::{self, NameChoice};
use super::recording::record_move;
use super::{leftovers, new_name, relinking};
use crate::plan::{ChangeSet, Draft, EditCommand, Planner, Proposal, Request, Subject, Workspace};
use crate::query::mentions::Mentions;

pub(crate) struct Move {
    pub(crate) old: String,
    pub(crate) new: String,
    pub(crate) choice: Option<NameChoice>,
    pub(crate) on_doubt: OnDoubt,
}

const COMMAND: &str = "move";

impl EditCommand for Move {
    fn propose<'a>(&self, workspace: &'a Workspace, _: Request) -> Result<Proposal<'a>> {
        let Self { old, new, .. } = self;
        let repo = workspace.only_repository()?;
        let mut files = directory::files_of(repo, old)?;
        let mut present = directory::files_of(repo, new)?;
        let moving = PackageMove {
            old,
            new,
            source: if files.is_empty() { new } else { old },
            has_begun: !present.is_empty(),
        };
        if files.is_empty() {
            files.append(&mut present);
        }
        let mut doubts = Doubts::new(repo);
        new_name::require_possible(repo, moving, &mut doubts)?;

        let mut mentions = Mentions::of(repo, std::slice::from_ref(old), &|_, _| {})?;
        let mut draft = Draft::of(repo, COMMAND);
        let follow = Follow {
            old,
            new,
            keeps_last_rites: false,
        };
        follow.add_doubts(&draft, &mentions, &mut doubts)?;
        record_move(&mut draft, old, new)?;
        naming::rename(
            &mut draft,
            moving,
            self.choice,
            &mut files,
            &mentions.links,
            &mut doubts,
        )?;
        relinking::relink(&mut draft, moving, &mut files, &mentions.links, &mut doubts)?;
        doubts.settle(self.on_doubt, COMMAND, &mut draft.report)?;

        // What a killed run has written is planned again, and then found to be there.
        if moving.source == new {
            present = directory::take_copies(&mut files);
        }
        for file in &present {
            draft.delete(&Path::new(new).join(&file.from))?;
        }
        let moved = directory::move_files(&mut draft, moving, files)?;
        follow.change_references(&mut draft, &mentions, &moved)?;
        directory::accept_killed_run(&mut draft, new, present, &moved)?;

        mentions.files.extend(moved);
        let notes = leftovers::notes_on_names(
            &draft,
            &mentions.files,
            &HashSet::from_iter([old.as_str()]),
        )?;
        draft.report.notes.extend(notes);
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
