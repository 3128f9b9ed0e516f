//! The arguments of `glepfix mask`, and what they start.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, Subcommand};

use super::invocation::Invocation;
use super::status::Status;
use super::task::{self, Task};
use super::{show, values};
use crate::edit::mask::{self, NewEntry, Removal};

#[derive(Debug, Subcommand)]
pub(crate) enum MaskCommand {
    /// Add an entry above the others, dated today
    Add(AddArguments),
    /// Remove lines, and an entry with its last one
    Drop {
        /// A line as it is written, or category/package for all of its lines
        #[arg(value_name = "ATOM", required = true)]
        atoms: Vec<String>,
        #[command(flatten)]
        place: Place,
    },
    /// Print the entries
    Show {
        /// Only the entries of these
        #[arg(value_name = "CATEGORY/PACKAGE", value_parser = values::atom)]
        packages: Vec<String>,
        /// Only those whose removal date has passed
        #[arg(long)]
        due: bool,
        #[command(flatten)]
        place: Place,
    },
}

#[derive(Debug, Args)]
pub(crate) struct AddArguments {
    /// What to mask, such as app-misc/demo or '>=app-misc/demo-2'
    #[arg(value_name = "ATOM", required = true, value_parser = values::atom)]
    atoms: Vec<String>,
    /// Why, for the users who meet the mask
    #[arg(long, value_name = "TEXT", value_parser = values::reason, allow_hyphen_values = true)]
    reason: String,
    /// A bug's number; may be repeated
    #[arg(long, value_name = "N", value_parser = values::bug, value_delimiter = ',')]
    bug: Vec<u32>,
    /// Give last rites: the days until removal, or its date
    #[arg(long, value_name = "DAYS|DATE", value_parser = values::removal, allow_negative_numbers = true)]
    removal: Option<Removal>,
    /// Accept last rites that name no bug
    #[arg(long)]
    pub allow_removal_without_bug: bool,
    /// 'Name <address>' [default: git's author]
    #[arg(long, value_name = "WHO", value_parser = values::author)]
    author: Option<String>,
    #[command(flatten)]
    place: Place,
}

#[derive(Debug, Args)]
pub(crate) struct Place {
    /// The mask [default: the repository's profiles/package.mask]
    #[arg(long, value_name = "PATH")]
    file: Option<PathBuf>,
}

pub(crate) fn run(invocation: &Invocation, command: &MaskCommand) -> Result<Status> {
    if invocation.arguments.files.since.is_some() {
        bail!("--since does not go with `glepfix mask`");
    }
    let (MaskCommand::Add(AddArguments { place, .. })
    | MaskCommand::Drop { place, .. }
    | MaskCommand::Show { place, .. }) = command;
    let place = mask::place(place.file.as_deref())?;
    let walk = mask::walk(&place)?;
    match command {
        MaskCommand::Add(_) if place.is_dir() => bail!(
            "{} is a directory; name the file in it with --file",
            place.display()
        ),
        MaskCommand::Add(given) => {
            let entry = NewEntry {
                atoms: given.atoms.clone(),
                reason: given.reason.clone(),
                bugs: given.bug.clone(),
                removal: given.removal,
                author: given.author.clone(),
            };
            task::run_on(invocation, walk, Task::AddMask(&entry))
        }
        MaskCommand::Drop { atoms, .. } => task::run_on(invocation, walk, Task::DropMask(atoms)),
        MaskCommand::Show { packages, due, .. } => show::masks(invocation, walk, packages, *due),
    }
}
