//! The arguments and entry point of `glepfix flag`.

use clap::Subcommand;

use crate::cli::args::{OnePackage, PackagePaths};
use crate::cli::invocation::Invocation;
use crate::cli::status::Status;
use crate::cli::{task, values};
use crate::edit::flag::{AddFlag, DropFlag, RenameFlag};

#[derive(Debug, Subcommand)]
pub(crate) enum FlagCommand {
    /// Describe a USE flag, or replace its description
    Add {
        /// The USE flag
        #[arg(value_parser = values::flag)]
        name: String,
        /// What the flag does. Names of packages in the text get <pkg> tags
        #[arg(value_parser = values::description)]
        text: String,
        #[command(flatten)]
        package: OnePackage,
        /// Describe the flag only for these versions, such as '>=app-misc/hello-2'
        #[arg(long, value_name = "ATOM", value_parser = values::restriction)]
        restrict: Option<String>,
    },
    /// Rename a flag in metadata.xml and under profiles/, but not in ebuilds
    Rename {
        /// The current name of the flag
        old: String,
        /// The new name of the flag
        #[arg(value_parser = values::flag)]
        new: String,
        #[command(flatten)]
        packages: PackagePaths,
    },
    /// Remove a flag's descriptions, in every language
    Drop {
        /// The USE flag
        name: String,
        #[command(flatten)]
        packages: PackagePaths,
    },
}

pub(crate) fn run(invocation: &Invocation, command: &FlagCommand) -> anyhow::Result<Status> {
    match command {
        FlagCommand::Add {
            name,
            text,
            package,
            restrict,
        } => {
            let edit = AddFlag {
                name: name.clone(),
                text: text.clone(),
                restrict: restrict.clone(),
            };
            task::edit_one_package(invocation, &package.paths, &edit)
        }
        FlagCommand::Rename { old, new, packages } => {
            let edit = RenameFlag {
                old: old.clone(),
                new: new.clone(),
            };
            task::edit_packages(invocation, &packages.paths, &edit)
        }
        FlagCommand::Drop { name, packages } => task::edit_packages(
            invocation,
            &packages.paths,
            &DropFlag { name: name.clone() },
        ),
    }
}
