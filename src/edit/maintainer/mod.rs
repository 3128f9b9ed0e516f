//! `glepfix maintainer add`, `set`, `drop` and `rename`. Each keeps the `maintainer-needed` comment up to date.

mod add;

mod drop;
mod rename;

use std::collections::BTreeSet;

pub(crate) use add::Addition;
use anyhow::{Result, bail};
pub(crate) use rename::AddressChange;

use super::each;
use crate::engine::Fixes;
use crate::fix::Findings;
use crate::mentions::elsewhere::other_places_of;
use crate::messages::suggest;
use crate::plan::{EditCommand, MissingFiles, Proposal, Request, TargetInRepo, Workspace};
use crate::show::assignment::{Assignments, Query};
use crate::syntax::address::normalize_name;
use crate::syntax::maintainer::Maintainer;
use crate::syntax::orphan::is_orphan;
use crate::view::package_file::PackageFile;

pub(crate) struct MaintainerEdit<'a> {
    pub(crate) change: MaintainerChange,
    pub(crate) packages: PackageChoice<'a>,
}

/// Which of the packages below the PATHs are changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PackageChoice<'a> {
    All,
    /// The packages that list this address.
    MaintainedBy(&'a str),
    Orphans,
}

pub(crate) enum MaintainerChange {
    Add(Addition),
    /// Makes this the only maintainer.
    Set(Addition),
    Drop {
        email: String,
    },
    Rename(AddressChange),
}

#[derive(Default)]
struct SeenMaintainers {
    is_proxy_idle: bool,
    was_orphan: bool,
    old_names: BTreeSet<String>,
}

impl EditCommand for MaintainerEdit<'_> {
    fn propose<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Proposal<'a>> {
        let mut files = each::packages_of(workspace)?;
        if let PackageChoice::MaintainedBy(email) = self.packages {
            require_listed(&files, email)?;
            files = Query {
                maintainer: Some(email),
                ..Query::default()
            }
            .select(&files)?;
        }
        let change = &self.change;
        let missing = match change {
            MaintainerChange::Add(_) | MaintainerChange::Set(_) => MissingFiles::Create,
            MaintainerChange::Drop { .. } | MaintainerChange::Rename(_) => MissingFiles::Skip,
        };
        let (mut proposal, seen) = each::package(
            &files,
            request,
            "maintainer",
            missing,
            |file, seen: &mut SeenMaintainers, findings| {
                // After the first pass, the file already has its new maintainer.
                seen.was_orphan |= is_orphan(file.root);
                if self.packages == PackageChoice::Orphans && !seen.was_orphan {
                    return Ok(Vec::new());
                }
                change.fixes(file, seen, findings)
            },
        )?;
        if self.packages == PackageChoice::Orphans {
            proposal.note_if_done_already("every package here has a maintainer or a herd");
            return Ok(proposal);
        }
        match change {
            MaintainerChange::Add(Addition {
                email,
                is_first,
                name,
                ..
            }) => {
                let remark = if *is_first || name.is_some() {
                    ", so their name and their position in the list were not changed"
                } else {
                    ""
                };
                proposal.note_if_done_already(format!("{email} is already listed{remark}"));
            }
            MaintainerChange::Set(Addition { email, .. }) => {
                proposal.note_if_done_already(format!("{email} is already the only maintainer"));
            }
            MaintainerChange::Drop { email: old }
            | MaintainerChange::Rename(AddressChange { old, .. }) => {
                if !proposal.sets.is_empty() {
                    proposal.report.notes.extend(change.note_on_old_name(&seen));
                    proposal
                        .report
                        .notes
                        .extend(notes_on_other_places(workspace, old)?);
                } else if workspace.failures.is_empty() {
                    require_listed(&files, old)?;
                }
            }
        }
        Ok(proposal)
    }
}

impl MaintainerChange {
    fn fixes(
        &self,
        file: &PackageFile,
        seen: &mut SeenMaintainers,
        findings: &mut Findings,
    ) -> Fixes {
        let all = Maintainer::all(file.root);
        match self {
            Self::Add(addition) => add::add(file, &all, addition, findings),
            Self::Set(addition) => add::set(file, &all, addition, findings),
            Self::Drop { email } => Ok(drop::drop(
                file,
                &all,
                email,
                &mut seen.is_proxy_idle,
                findings,
            )),
            Self::Rename(change) => rename::rename(file, &all, change, &mut seen.old_names),
        }
    }

    /// Notes that the old `<name>` stays, because a new address often belongs to another person.
    fn note_on_old_name(&self, seen: &[SeenMaintainers]) -> Option<String> {
        let Self::Rename(AddressChange {
            new, name: None, ..
        }) = self
        else {
            return None;
        };
        let name = seen.iter().flat_map(|seen| &seen.old_names).min()?;
        Some(format!(
            "the name `{name}` is not changed; to change the name too, give the new address as 'NAME <{new}>'"
        ))
    }
}

/// For each repository that was selected as a whole, a note on the other files that contain `email`.
fn notes_on_other_places(workspace: &Workspace, email: &str) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    for repo in &workspace.repos {
        if repo
            .tree
            .directories
            .iter()
            .any(|directory| directory.as_os_str().is_empty())
        {
            notes.extend(other_places_of(repo, email)?);
        }
    }
    Ok(notes)
}

/// Refuses an address that no package lists, which is most likely mistyped.
fn require_listed(files: &[TargetInRepo], email: &str) -> Result<()> {
    let assignments = Assignments::of(files, Query::default())?;
    let maintainers = assignments
        .packages
        .iter()
        .flat_map(|package| &package.maintainers);
    let listed: Vec<_> = maintainers
        .map(|maintainer| normalize_name(&maintainer.contact.email))
        .collect();
    if listed.contains(&normalize_name(email)) {
        return Ok(());
    }
    let unread = match assignments.errors.first() {
        Some(error) => format!(" ({} could not be read)", error.at.path.display()),
        None => String::new(),
    };
    let otherwise = "to list the maintainers, run `glepfix maintainer show`";
    let advice = suggest::advice(email, listed.iter().map(AsRef::as_ref), otherwise);
    bail!("no package here lists {email} as a maintainer{unread}; {advice}")
}
