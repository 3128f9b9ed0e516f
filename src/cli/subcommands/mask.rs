//! The arguments and entry point of `glepfix mask`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, Subcommand};

use super::show;
use crate::cli::invocation::{Invocation, Mode};
use crate::cli::status::Status;
use crate::cli::{task, values};
use crate::edit::mask::{self, DropMask, Files, NewEnding, NewEntry, RemovalDate};

#[derive(Debug, Subcommand)]
pub(crate) enum MaskCommand {
    /// Add an entry above the others, join one, or change its date and bugs
    Add(AddArguments),
    /// Remove lines, and an entry with its last one
    Drop {
        /// A line as it is written, or category/package for all of its lines
        #[arg(value_name = "ATOM", required_unless_present = "flag", value_parser = values::listed_atom)]
        atoms: Vec<String>,
        /// Remove only this flag; may be repeated
        #[arg(long, value_parser = values::profile_word, allow_hyphen_values = true)]
        flag: Vec<String>,
        #[command(flatten)]
        place: FileOption,
    },
    /// Print the entries
    Show(ShowArguments),
}

#[derive(Debug, Args)]
pub(crate) struct ShowArguments {
    /// Only the entries of these
    #[arg(value_name = "CATEGORY/PACKAGE", value_parser = values::atom)]
    packages: Vec<String>,
    /// Only those whose removal date has passed
    #[arg(long)]
    due: bool,
    /// Look in every mask and sister file
    #[arg(long, conflicts_with = "file")]
    all: bool,
    #[command(flatten)]
    place: FileOption,
}

#[derive(Debug, Args)]
pub(crate) struct AddArguments {
    /// What to mask, such as '>=app-misc/demo-2', a directory or an ebuild
    #[arg(value_name = "ATOM", required_unless_present = "flag", value_parser = values::atom)]
    atoms: Vec<String>,
    /// A flag for each line of a sister file; may be repeated
    #[arg(long, value_parser = values::profile_word, allow_hyphen_values = true)]
    flag: Vec<String>,
    /// Join the entry that lists this package
    #[arg(long, value_name = "OTHER", value_parser = values::listed_atom)]
    #[arg(conflicts_with_all = ["reason", "bug", "removal", "author"])]
    with: Option<String>,
    /// Why, for the users who meet the mask
    #[arg(long, value_name = "TEXT", value_parser = values::reason, allow_hyphen_values = true)]
    reason: Option<String>,
    /// A bug's number or URL; may be repeated
    #[arg(long, value_name = "N", value_parser = values::bug, value_delimiter = ',')]
    bug: Vec<u32>,
    /// The days until removal, or its date
    #[arg(long, value_name = "DAYS|DATE", value_parser = values::removal, allow_negative_numbers = true)]
    removal: Option<RemovalDate>,
    /// Accept last rites that name no bug
    #[arg(long)]
    pub allow_removal_without_bug: bool,
    /// 'Name <address>' [default: git's author]
    #[arg(long, value_name = "WHO", value_parser = values::author)]
    author: Option<String>,
    #[command(flatten)]
    place: FileOption,
}

#[derive(Debug, Args)]
pub(crate) struct FileOption {
    /// The mask or sister file [default: profiles/package.mask]
    #[arg(long, value_name = "PATH")]
    file: Option<PathBuf>,
}

pub(crate) fn run(invocation: &Invocation, command: &MaskCommand) -> Result<Status> {
    if invocation.arguments.files.since.is_some() {
        bail!("--since does not go with `glepfix mask`");
    }
    let given_place = match command {
        MaskCommand::Add(given) => &given.place,
        MaskCommand::Drop { place, .. } => place,
        MaskCommand::Show(shown) => &shown.place,
    };
    let place = mask::place(given_place.file.as_deref())?;
    let walk = match (command, place.parent()) {
        (MaskCommand::Show(shown), Some(profiles)) if shown.all => {
            mask::walk(profiles, Files::WithSisters)?
        }
        (MaskCommand::Drop { .. }, _) if invocation.mode == Mode::Commit => {
            mask::walk(&place, Files::WithDeleted)?
        }
        _ => mask::walk(&place, Files::Named)?,
    };
    match command {
        MaskCommand::Add(given)
            if given.reason.is_none() && (given.removal.is_some() || !given.bug.is_empty()) =>
        {
            if !given.flag.is_empty() {
                bail!(
                    "without --reason only the date and the bugs change; leave --flag out, or give --reason TEXT"
                );
            }
            let edit = NewEnding {
                atoms: &given.atoms,
                removal: given.removal,
                bugs: &given.bug,
            };
            task::run(invocation, walk, Some(&edit))
        }
        MaskCommand::Add(_) if place.is_dir() => bail!(
            "{} is a directory; name the file in it with --file",
            place.display()
        ),
        MaskCommand::Add(given) => {
            let entry = NewEntry {
                atoms: given.atoms.clone(),
                flags: given.flag.clone(),
                reason: given.reason.clone(),
                with: given.with.clone(),
                bugs: given.bug.clone(),
                removal: given.removal,
                author: given.author.clone(),
            };
            task::run(invocation, walk, Some(&entry))
        }
        MaskCommand::Drop { atoms, flag, .. } => {
            let edit = DropMask {
                atoms,
                flags: flag,
                looks_elsewhere: given_place.file.is_none(),
            };
            task::run(invocation, walk, Some(&edit))
        }
        MaskCommand::Show(shown) => show::masks(
            invocation,
            walk,
            show::MasksShown {
                packages: &shown.packages,
                only_due: shown.due,
                names_files: shown.all,
                looks_elsewhere: given_place.file.is_none(),
            },
        ),
    }
}
