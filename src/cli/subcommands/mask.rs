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
    /// Mask a package or a flag, give last rites, or change a removal date
    Add(AddArguments),
    /// Unmask a package or a flag
    Drop {
        /// An atom exactly as the file has it, or category/package for all atoms of that package
        #[arg(value_name = "ATOM", required_unless_present = "flag", value_parser = values::listed_atom)]
        atoms: Vec<String>,
        /// Remove only this USE flag. Can be repeated
        #[arg(long, value_parser = values::profile_word, allow_hyphen_values = true)]
        flag: Vec<String>,
        #[command(flatten)]
        place: FileOption,
    },
    /// Print the entries of a mask
    Show(ShowArguments),
}

#[derive(Debug, Args)]
pub(crate) struct ShowArguments {
    /// Only the entries for these packages
    #[arg(value_name = "CATEGORY/PACKAGE", value_parser = values::atom)]
    packages: Vec<String>,
    /// Only the entries whose removal date has passed
    #[arg(long)]
    due: bool,
    /// Search every package.mask, and the other profile files such as package.use.mask
    #[arg(long, conflicts_with = "file")]
    all: bool,
    #[command(flatten)]
    place: FileOption,
}

#[derive(Debug, Args)]
pub(crate) struct AddArguments {
    /// What to mask: an atom such as '>=app-misc/hello-2', a package's directory or an ebuild
    #[arg(value_name = "ATOM", required_unless_present = "flag", value_parser = values::atom)]
    atoms: Vec<String>,
    /// A USE flag. The file that you give with --file decides its effect: for example, package.use.mask masks the flag.
    /// Can be
    /// repeated
    #[arg(long, value_parser = values::profile_word, allow_hyphen_values = true)]
    flag: Vec<String>,
    /// Add the atoms to the existing entry that lists the package OTHER
    #[arg(long, value_name = "OTHER", value_parser = values::listed_atom)]
    #[arg(conflicts_with_all = ["reason", "bug", "removal", "author"])]
    with: Option<String>,
    /// The explanation that Portage shows to users
    #[arg(long, value_name = "TEXT", value_parser = values::reason, allow_hyphen_values = true)]
    reason: Option<String>,
    /// The number or URL of a bug. Can be repeated
    #[arg(long, value_name = "N", value_parser = values::bug, value_delimiter = ',')]
    bug: Vec<u32>,
    /// Give last rites: the number of days until the removal, or its date
    #[arg(long, value_name = "DAYS|DATE", value_parser = values::removal, allow_negative_numbers = true)]
    removal: Option<RemovalDate>,
    /// Accept last rites that have no bug number
    #[arg(long)]
    pub allow_removal_without_bug: bool,
    /// The author of the entry, as 'Name <address>' [default: your git identity]
    #[arg(long, value_name = "WHO", value_parser = values::author)]
    author: Option<String>,
    #[command(flatten)]
    place: FileOption,
}

#[derive(Debug, Args)]
pub(crate) struct FileOption {
    /// The file, such as profiles/base/package.use.mask [default: profiles/package.mask]
    #[arg(long, value_name = "PATH")]
    file: Option<PathBuf>,
}

pub(crate) fn run(invocation: &Invocation, command: &MaskCommand) -> Result<Status> {
    if invocation.arguments.files.since.is_some() {
        bail!("`glepfix mask` does not take --since");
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
                    "without --reason, only the removal date and the bugs can change; remove --flag, or add --reason TEXT"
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
            "{} is a directory; choose a file in it with --file",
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
