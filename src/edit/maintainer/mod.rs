//! `glepfix maintainer add`, `set`, `drop` and `rename`. Each keeps the `maintainer-needed` comment
//! true.

mod add;
mod drop;
mod rename;

pub(crate) use add::Addition;
use anyhow::{Result, bail};
pub(crate) use rename::AddressChange;

use super::PackageEdit;
use super::seen::Seen;
use crate::engine::XmlEdit;
use crate::facts::FactsError;
use crate::fix::Findings;
use crate::plan::Workspace;
use crate::query::assignment::{Assignments, Query};
use crate::query::elsewhere::other_places_of;
use crate::syntax::address::normalize_name;
use crate::syntax::maintainer::Maintainer;
use crate::text::suggest;
use crate::view::package_file::PackageFile;

pub(crate) enum MaintainerEdit {
    Add(Addition),
    /// Makes this the only maintainer.
    Set(Addition),
    Drop {
        email: String,
        idle_proxies: Seen,
    },
    Rename(AddressChange),
}

impl MaintainerEdit {
    pub(crate) fn drop(email: &str) -> Self {
        Self::Drop {
            email: email.into(),
            idle_proxies: Seen::default(),
        }
    }
}

impl PackageEdit for MaintainerEdit {
    fn is_about_one_package(&self) -> bool {
        false
    }

    fn explain_no_change(&self, workspace: &Workspace) -> Result<Option<String>> {
        match self {
            Self::Add(addition) if addition.is_first || addition.name.is_some() => {
                Ok(Some(format!(
                    "{} is listed already, and keeps their name and place",
                    addition.email
                )))
            }
            Self::Add(addition) => Ok(Some(format!("{} is listed already", addition.email))),
            Self::Set(addition) => Ok(Some(format!(
                "{} is the only maintainer already",
                addition.email
            ))),
            Self::Drop { email: old, .. } | Self::Rename(AddressChange { old, .. }) => {
                require_listed(workspace, old)?;
                Ok(None)
            }
        }
    }

    fn notes_on_change(&self, workspace: &Workspace) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        // A new address often belongs to another person.
        if let Self::Rename(AddressChange {
            new,
            name: None,
            old_names,
            ..
        }) = self
            && let Some(name) = old_names.first()
        {
            notes.push(format!(
                "the name `{name}` stays; to change it too, give 'NAME <{new}>'"
            ));
        }
        if let Self::Drop { email: old, .. } | Self::Rename(AddressChange { old, .. }) = self {
            for repo in &workspace.repos {
                if repo
                    .tree
                    .directories
                    .iter()
                    .any(|directory| directory.as_os_str().is_empty())
                {
                    notes.extend(other_places_of(repo, old)?);
                }
            }
        }
        Ok(notes)
    }
}

/// Narrows a run to the packages of one maintainer.
pub(crate) fn keep_packages_of(workspace: &mut Workspace, email: &str) -> Result<()> {
    workspace.keep_only_packages();
    require_listed(workspace, email)?;
    let query = Query {
        maintainer: Some(email),
        ..Query::default()
    };
    for repo in &mut workspace.repos {
        repo.tree.targets = query.targets_in(repo)?;
    }
    Ok(())
}

/// Refuses an address that no package lists, which is most likely mistyped.
fn require_listed(workspace: &Workspace, email: &str) -> Result<()> {
    let assignments = Assignments::of(workspace, Query::default())?;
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
    let otherwise = "`glepfix maintainer show` lists the maintainers";
    let advice = suggest::advice(email, listed.iter().map(AsRef::as_ref), otherwise);
    bail!("no package here lists {email} as a maintainer{unread}; {advice}")
}

impl XmlEdit for MaintainerEdit {
    fn name(&self) -> &'static str {
        "maintainer"
    }

    fn creates_file(&self) -> bool {
        matches!(self, Self::Add(_) | Self::Set(_))
    }

    fn propose(&self, file: &PackageFile, findings: &mut Findings) -> Result<(), FactsError> {
        let maintainers = Maintainer::all(file.root);
        match self {
            Self::Add(addition) => add::add(file, &maintainers, addition, findings)?,
            Self::Set(addition) => add::set(file, &maintainers, addition, findings)?,
            Self::Drop {
                email,
                idle_proxies,
            } => drop::drop(file, &maintainers, email, idle_proxies, findings),
            Self::Rename(renaming) => rename::rename(file, &maintainers, renaming, findings)?,
        }
        Ok(())
    }
}
