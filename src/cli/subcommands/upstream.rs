//! The arguments and entry point of `glepfix upstream`.

use clap::{Subcommand, ValueEnum};

use crate::cli::args::{OnePackage, PackagePaths};
use crate::cli::invocation::Invocation;
use crate::cli::status::Status;
use crate::cli::task;
use crate::edit::upstream::{RemoteId, UpstreamEdit, Url};

#[derive(Debug, Subcommand)]
pub(crate) enum UpstreamCommand {
    /// Add a remote-id
    Add {
        /// The project's URL, or TYPE:ID such as github:owner/name
        #[arg(value_name = "URL|TYPE:ID")]
        id: RemoteId,
        #[command(flatten)]
        package: OnePackage,
    },
    /// Remove a remote-id, or all remote-ids of one type
    Drop {
        /// A remote-id such as github:owner/name, or a type such as github
        #[arg(value_name = "TYPE[:ID]")]
        id: String,
        #[command(flatten)]
        packages: PackagePaths,
    },
    /// Set the URL of upstream's bug tracker, changelog or documentation
    Set {
        /// The element to set
        element: Element,
        /// A URL, or an e-mail address
        url: Url,
        #[command(flatten)]
        package: OnePackage,
    },
}

#[derive(Debug, Clone, Copy, ValueEnum)]
pub(crate) enum Element {
    BugsTo,
    Changelog,
    Doc,
}

pub(crate) fn run(invocation: &Invocation, command: &UpstreamCommand) -> anyhow::Result<Status> {
    match command {
        UpstreamCommand::Add { id, package } => {
            task::edit_one_package(invocation, &package.paths, &UpstreamEdit::Add(id.clone()))
        }
        UpstreamCommand::Drop { id, packages } => {
            let pattern = id.trim().into();
            task::edit_packages(invocation, &packages.paths, &UpstreamEdit::Drop { pattern })
        }
        UpstreamCommand::Set {
            element,
            url,
            package,
        } => {
            let element = match element {
                Element::BugsTo => "bugs-to",
                Element::Changelog => "changelog",
                Element::Doc => "doc",
            };
            let url = url.clone();
            let edit = UpstreamEdit::Set { element, url };
            task::edit_one_package(invocation, &package.paths, &edit)
        }
    }
}
