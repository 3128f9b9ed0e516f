//! The arguments of `glepfix maintainer`, and what they start.

use clap::{Args, Subcommand};

use super::args::Packages;
use super::invocation::Invocation;
use super::status::Status;
use super::task::{self, Task};
use super::{show, values};
use crate::edit::maintainer::{Addition, MaintainerEdit, Renaming};
use crate::query::assignment::Query;
use crate::syntax::maintainer::Contact;
use crate::syntax::version::Version;

#[derive(Debug, Subcommand)]
pub(crate) enum MaintainerCommand {
    /// Print who gets each package's bugs, by GLEP 67
    Show {
        #[command(flatten)]
        packages: Packages,
        /// Resolve projects to people, leads first
        #[arg(long)]
        expand: bool,
        /// Apply restrict= for this version
        #[arg(long, value_name = "VERSION", value_parser = values::version)]
        for_version: Option<String>,
        /// Only this maintainer's packages
        #[arg(long, value_name = "EMAIL", value_parser = values::listed_address)]
        maintainer: Option<String>,
        /// Only packages without a maintainer
        #[arg(long, conflicts_with = "maintainer")]
        orphans: bool,
    },
    /// Add a maintainer after the others
    Add(NewMaintainer),
    /// Make somebody the only maintainer
    Set(NewMaintainer),
    /// Remove a maintainer, as when somebody retires
    Drop {
        /// Their address
        #[arg(value_parser = values::listed_address)]
        email: String,
        #[command(flatten)]
        packages: Packages,
    },
    /// Change a maintainer's address, merging it if NEW is listed already
    Rename {
        /// The address as it is listed
        #[arg(value_parser = values::listed_address)]
        old: String,
        /// The address that it becomes, or 'Name <address>'
        #[arg(value_parser = values::contact)]
        new: Contact,
        #[command(flatten)]
        packages: Packages,
        /// Change their name too
        #[arg(long, value_parser = values::name)]
        name: Option<String>,
    },
}

#[derive(Debug, Args)]
pub(crate) struct NewMaintainer {
    /// Their address, or 'Name <address>'
    #[arg(value_parser = values::contact)]
    who: Contact,
    #[command(flatten)]
    packages: Packages,
    /// Their name; a project gets its own by default
    #[arg(long, value_parser = values::name)]
    name: Option<String>,
    /// A remark on their role
    #[arg(long, value_name = "TEXT", value_parser = values::description, allow_hyphen_values = true)]
    description: Option<String>,
    /// Put them first, so that they get the bugs
    #[arg(long)]
    first: bool,
    /// Mark them proxied="yes"
    #[arg(long)]
    proxied: bool,
}

impl NewMaintainer {
    fn addition(&self) -> Addition {
        Addition {
            email: self.who.email.clone(),
            name: self.name.as_ref().or(self.who.name.as_ref()).cloned(),
            description: self.description.clone(),
            is_first: self.first,
            is_proxied: self.proxied,
        }
    }
}

pub(crate) fn run(invocation: &Invocation, command: &MaintainerCommand) -> anyhow::Result<Status> {
    let run_edit = |packages: &Packages, edit: MaintainerEdit| {
        task::run(invocation, &packages.paths, Task::Edit(&edit))
    };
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
        MaintainerCommand::Add(new) => run_edit(&new.packages, MaintainerEdit::Add(new.addition())),
        MaintainerCommand::Set(new) => run_edit(&new.packages, MaintainerEdit::Set(new.addition())),
        MaintainerCommand::Drop { email, packages } => {
            run_edit(packages, MaintainerEdit::drop(email))
        }
        MaintainerCommand::Rename {
            old,
            new,
            packages,
            name,
        } => {
            let name = name.as_ref().or(new.name.as_ref()).cloned();
            let renaming = Renaming::new(old.clone(), new.email.clone(), name);
            run_edit(packages, MaintainerEdit::Rename(renaming))
        }
    }
}
