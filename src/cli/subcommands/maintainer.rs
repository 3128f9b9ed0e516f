//! The arguments and entry point of `glepfix maintainer`.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::{Args, Subcommand};

use super::show;
use crate::cli::args::PackagePaths;
use crate::cli::invocation::Invocation;
use crate::cli::status::Status;
use crate::cli::values::ContactOrPath;
use crate::cli::{task, values};
use crate::edit::maintainer::{
    Addition, AddressChange, MaintainerChange, MaintainerEdit, PackageChoice,
};
use crate::git;
use crate::show::assignment::Query;
use crate::syntax::maintainer::Contact;
use crate::syntax::version::Version;

#[derive(Debug, Subcommand)]
pub(crate) enum MaintainerCommand {
    /// Print who gets the bugs of each package
    Show {
        #[command(flatten)]
        packages: PackagePaths,
        /// Replace each project with its members, leads first
        #[arg(long)]
        expand: bool,
        /// Show only the maintainers of this version, according to restrict=
        #[arg(long, value_name = "VERSION", value_parser = values::version)]
        for_version: Option<String>,
        /// Only this maintainer's packages
        #[arg(long, value_name = "EMAIL", value_parser = values::listed_address)]
        maintainer: Option<String>,
        /// Only the packages that have no maintainer and no herd
        #[arg(long, conflicts_with = "maintainer")]
        orphans: bool,
    },
    /// Add a maintainer after the existing ones
    Add(NewMaintainerArguments),
    /// Make somebody the only maintainer
    // The only maintainer is always the first.
    #[command(mut_arg("first", |first| first.hide(true)))]
    Set(NewMaintainerArguments),
    /// Remove a maintainer
    Drop {
        /// The maintainer's e-mail address
        #[arg(value_parser = values::listed_address)]
        email: String,
        #[command(flatten)]
        packages: PackagePaths,
        #[command(flatten)]
        only: OnlyOf,
    },
    /// Change a maintainer's e-mail address
    Rename {
        /// The current address
        #[arg(value_parser = values::listed_address)]
        old: String,
        /// The new address, or 'Name <address>'. If a package already lists it, the two entries are merged
        #[arg(value_parser = values::contact)]
        new: Contact,
        #[command(flatten)]
        packages: PackagePaths,
        /// Also change the maintainer's name
        #[arg(long, value_parser = values::name)]
        name: Option<String>,
    },
}

#[derive(Debug, Args)]
pub(crate) struct NewMaintainerArguments {
    /// The maintainer's address, or 'Name <address>' [default: your git identity]
    #[arg(value_parser = values::contact_or_path)]
    who: Option<ContactOrPath>,
    #[command(flatten)]
    packages: PackagePaths,
    #[command(flatten)]
    only: OnlyOf,
    /// Only in the packages that have no maintainer and no herd
    #[arg(long, conflicts_with = "maintainer")]
    orphans: bool,
    /// The maintainer's name. For a project, the default is the name in projects.xml
    #[arg(long, value_parser = values::name)]
    name: Option<String>,
    /// A description of the maintainer's role
    #[arg(long, value_name = "TEXT", value_parser = values::description, allow_hyphen_values = true)]
    description: Option<String>,
    /// Put the maintainer first, so that bugs are assigned to them
    #[arg(long)]
    first: bool,
    /// Mark the maintainer as proxied="yes"
    #[arg(long)]
    proxied: bool,
}

#[derive(Debug, Args)]
pub(crate) struct OnlyOf {
    /// Only in this maintainer's packages
    #[arg(long, value_name = "EMAIL", value_parser = values::listed_address)]
    maintainer: Option<String>,
}

impl OnlyOf {
    fn choice(&self) -> PackageChoice<'_> {
        self.maintainer
            .as_deref()
            .map_or(PackageChoice::All, PackageChoice::MaintainedBy)
    }
}

fn git_author(paths: &[PathBuf]) -> Result<Contact> {
    let directory = paths
        .iter()
        .find(|path| path.is_dir())
        .map_or(Path::new("."), PathBuf::as_path);
    git::author_in(directory)
        .and_then(|author| values::contact(&author).map_err(|_| git::NoAuthor::Unknown))
        .map_err(|error| anyhow!("{error}, or give 'Name <address>'"))
}

impl NewMaintainerArguments {
    fn run(
        &self,
        invocation: &Invocation,
        edit: fn(Addition) -> MaintainerChange,
    ) -> Result<Status> {
        let mut paths = self.packages.paths.clone();
        if let Some(ContactOrPath::Path(path)) = &self.who {
            paths.insert(0, path.clone());
        }
        let who = match &self.who {
            Some(ContactOrPath::Contact(contact)) => contact.clone(),
            _ => git_author(&paths)?,
        };
        let addition = Addition {
            email: who.email,
            name: self.name.clone().or(who.name),
            description: self.description.clone(),
            // A placeholder such as `maintainer-needed@gentoo.org` must not go on getting the bugs.
            is_first: self.first || self.orphans,
            is_proxied: self.proxied,
        };
        let packages = if self.orphans {
            PackageChoice::Orphans
        } else {
            self.only.choice()
        };
        let change = edit(addition);
        task::edit_packages(invocation, &paths, &MaintainerEdit { change, packages })
    }
}

pub(crate) fn run(invocation: &Invocation, command: &MaintainerCommand) -> Result<Status> {
    match command {
        MaintainerCommand::Show {
            packages,
            expand,
            for_version,
            maintainer,
            orphans,
        } => {
            let query = Query {
                expands_projects: *expand,
                version: for_version.as_deref().and_then(Version::parse),
                maintainer: maintainer.as_deref(),
                only_orphans: *orphans,
            };
            show::maintainers(invocation, &packages.paths, query)
        }
        MaintainerCommand::Add(new) => new.run(invocation, MaintainerChange::Add),
        MaintainerCommand::Set(new) => new.run(invocation, MaintainerChange::Set),
        MaintainerCommand::Drop {
            email,
            packages,
            only,
        } => {
            let email = email.clone();
            let edit = MaintainerEdit {
                change: MaintainerChange::Drop { email },
                packages: only.choice(),
            };
            task::edit_packages(invocation, &packages.paths, &edit)
        }
        MaintainerCommand::Rename {
            old,
            new,
            packages,
            name,
        } => {
            let name = name.as_ref().or(new.name.as_ref()).cloned();
            let change = AddressChange {
                old: old.clone(),
                new: new.email.clone(),
                name,
            };
            let edit = MaintainerEdit {
                change: MaintainerChange::Rename(change),
                packages: PackageChoice::All,
            };
            task::edit_packages(invocation, &packages.paths, &edit)
        }
    }
}
