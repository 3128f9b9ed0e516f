//! `glepfix move OLD NEW`.

use std::path::Path;

use anyhow::Result;
use foldhash::HashSet;

use super::directory::{self, PackageMove};
use super::ebuilds::{self, NameChoice};
use super::{links, new_name};
use crate::edit::package::shared::doubts::{Doubts, OnDoubt};
use crate::edit::package::shared::leftovers;
use crate::edit::package::shared::references::Follow;
use crate::edit::package::shared::updates::record_move;
use crate::files::kind::MANIFEST;
use crate::mentions::Mentions;
use crate::messages::Message;
use crate::plan::{ChangeSet, Draft, EditCommand, Planner, Proposal, Request, Subject, Workspace};

pub(crate) struct Move {
    pub(crate) old: String,
    pub(crate) new: String,
    pub(crate) choice: Option<NameChoice>,
    pub(crate) on_doubt: OnDoubt,
    /// What to do if the Manifest may lack a distfile under its new name.
    pub(crate) on_missing_distfile: OnDoubt,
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
        let consequences = ebuilds::rename(
            repo,
            moving,
            self.choice,
            &mut files,
            &mentions.links,
            &mut doubts,
        )?;
        let distfiles = consequences.apply(repo, moving, &mut files, &mut doubts)?;
        if let Some(problem) = distfiles.update_manifest(repo, &mut files) {
            let manifest = Path::new(new).join(MANIFEST);
            let command = format!("`pkgdev manifest {new}`");
            match self.on_missing_distfile {
                OnDoubt::Warn => draft.warn(
                    &manifest,
                    1,
                    Message::new(problem).help(format!("run {command}")),
                ),
                OnDoubt::Refuse => {
                    let help = format!(
                        "use --write instead of --commit, then run {command} and commit with git"
                    );
                    doubts.at_path(
                        Path::new(moving.source).join(MANIFEST),
                        Message::new(problem).help(help),
                    );
                }
            }
        }
        links::relink(&mut draft, moving, &mut files, &mentions.links, &mut doubts)?;
        doubts.settle(self.on_doubt, COMMAND, &mut draft.report)?;

        // Files that a killed run has written are planned again; `accept_killed_run` compares them with the plan.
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
            draft
                .report
                .notes
                .push(format!("{old} has already been moved"));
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
