//! The arguments of `glepfix move` and `glepfix remove`, and what they start.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};

use super::invocation::{Invocation, Mode};
use super::status::Status;
use super::{task, values};
use crate::edit::package::{Move, NameChoice, Operands, Remove};
use crate::files::walk::{Depth, Walk};
use crate::git;
use crate::plan::EditCommand;

#[derive(Debug, Args)]
pub(crate) struct MoveArguments {
    /// The package: category/name, or its directory
    old: PathBuf,
    /// Its new category/name
    new: PathBuf,
    /// What ${PN} and its kin mean where the name changes them
    #[arg(long, value_name = "NAME")]
    pn: Option<Name>,
    /// Take a name that a master has, which merges the two packages
    #[arg(long)]
    force: bool,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Name {
    /// Spell the old name out, so that the ebuilds do what they did
    Old,
    /// Keep the ebuilds' text, since upstream has the new name too
    New,
}

#[derive(Debug, Args)]
pub(crate) struct RemoveArguments {
    /// Each is category/name, or a package's directory
    #[arg(value_name = "PACKAGE", required_unless_present = "due")]
    packages: Vec<PathBuf>,
    /// Remove every package whose last rites are over
    #[arg(long)]
    due: bool,
    /// The package lives on under this name in a master
    #[arg(long, value_name = "NEW", conflicts_with = "due", value_parser = values::package)]
    moved_to: Option<String>,
    /// Keep its entries in package.mask, as a notice to users
    #[arg(long)]
    keep_mask: bool,
    /// Remove it even if other packages depend on it
    #[arg(long)]
    force: bool,
}

pub(crate) fn run_move(invocation: &Invocation, given: &MoveArguments) -> Result<Status> {
    let Operands { root, names } = Operands::of(&[given.old.clone(), given.new.clone()])?;
    let choice = given.pn.map(|name| match name {
        Name::Old => NameChoice::Old,
        Name::New => NameChoice::New,
    });
    let edit = Move {
        old: names[0].clone(),
        new: names[1].clone(),
        choice,
        is_forced: given.force,
    };
    run_in(invocation, root, &edit, given.force)
}

pub(crate) fn run_remove(invocation: &Invocation, given: &RemoveArguments) -> Result<Status> {
    let Operands { root, names } = Operands::of(&given.packages)?;
    if given.moved_to.is_some() && names.len() > 1 {
        bail!("--moved-to is about one package; remove the others in a command of their own");
    }
    let edit = Remove {
        packages: names.into_iter().collect(),
        takes_due: given.due,
        moved_to: given.moved_to.clone(),
        keeps_mask: given.keep_mask,
        is_forced: given.force,
    };
    run_in(invocation, root, &edit, given.force)
}

fn run_in(
    invocation: &Invocation,
    root: PathBuf,
    edit: &dyn EditCommand,
    is_forced: bool,
) -> Result<Status> {
    if invocation.arguments.files.since.is_some() {
        bail!("--since does not go with `glepfix move` and `glepfix remove`");
    }
    // A commit searches HEAD, which has the files that are not checked out.
    if invocation.mode != Mode::Commit && !is_forced && git::is_sparse_checkout(&root) {
        bail!(
            "this is a sparse checkout, and a file that is not checked out may need the package; use --commit, run `git sparse-checkout disable`, or pass --force"
        );
    }
    task::run(invocation, Walk::of(&[root], Depth::Roots), Some(edit))
}
