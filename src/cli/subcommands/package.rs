//! The arguments and entry points of `glepfix move` and `glepfix remove`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};

use crate::cli::invocation::{Invocation, Mode};
use crate::cli::status::Status;
use crate::cli::{task, values};
use crate::edit::package::{MaskEntriesFate, Move, NameChoice, OnDoubt, Operands, Remove};
use crate::files::walk::{Depth, Walk};
use crate::git;
use crate::plan::{EditCommand, TrailerKind};

#[derive(Debug, Args)]
pub(crate) struct MoveArguments {
    /// The package, as category/package or as its directory
    old: PathBuf,
    /// The new name, as category/package
    new: PathBuf,
    /// What ${PN}, ${P} and ${CATEGORY} should mean after the move. `old` writes the old name into the ebuilds, so
    /// that they fetch the same files. `new` does not edit the ebuilds, so the variables give the new name. Use `new`
    /// if upstream was renamed too
    #[arg(long, value_name = "old|new", hide_possible_values = true)]
    pn: Option<Name>,
    /// Move the package even if that may break something. glepfix warns about each thing that may break
    #[arg(long)]
    force: bool,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Name {
    Old,
    New,
}

#[derive(Debug, Args)]
#[expect(
    clippy::struct_excessive_bools,
    reason = "each is a flag of the command line"
)]
pub(crate) struct RemoveArguments {
    /// A package, as category/package or as its directory
    #[arg(value_name = "PACKAGE", required_unless_present = "due")]
    packages: Vec<PathBuf>,
    /// Remove every package whose removal date has passed
    #[arg(long)]
    due: bool,
    /// Use this if a master now has the package under the name NEW. glepfix records the move in this repository, and
    /// updates the references
    #[arg(long, value_name = "NEW", conflicts_with = "due", value_parser = values::package)]
    moved_to: Option<String>,
    /// Keep the package's entries in package.mask, as a notice to users
    #[arg(long)]
    keep_mask: bool,
    /// List the bugs as `Closes:` instead of `Bug:` in the commit message
    #[arg(long)]
    closes: bool,
    /// Remove the package even if something may depend on it. glepfix warns about each file that may need the package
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
        on_doubt: on_doubt(given.force),
        on_missing_distfile: on_doubt(given.force || invocation.mode != Mode::Commit),
    };
    run_in(invocation, root, &edit, edit.on_doubt)
}

pub(crate) fn run_remove(invocation: &Invocation, given: &RemoveArguments) -> Result<Status> {
    let Operands { root, names } = Operands::of(&given.packages)?;
    if given.moved_to.is_some() && names.len() > 1 {
        bail!(
            "--moved-to takes only one package; remove the other packages with a separate command"
        );
    }
    let edit = Remove {
        packages: names.into_iter().collect(),
        takes_due: given.due,
        moved_to: given.moved_to.clone(),
        mask_entries: if given.keep_mask {
            MaskEntriesFate::Kept
        } else {
            MaskEntriesFate::Deleted
        },
        trailer: if given.closes {
            TrailerKind::Closes
        } else {
            TrailerKind::Bug
        },
        on_doubt: on_doubt(given.force),
    };
    run_in(invocation, root, &edit, edit.on_doubt)
}

fn on_doubt(is_forced: bool) -> OnDoubt {
    if is_forced {
        OnDoubt::Warn
    } else {
        OnDoubt::Refuse
    }
}

fn run_in(
    invocation: &Invocation,
    root: PathBuf,
    edit: &dyn EditCommand,
    on_doubt: OnDoubt,
) -> Result<Status> {
    if invocation.arguments.files.since.is_some() {
        bail!("`glepfix move` and `glepfix remove` do not take --since");
    }
    // `--commit` searches HEAD, which also has the files that a sparse checkout omits.
    if invocation.mode != Mode::Commit
        && on_doubt == OnDoubt::Refuse
        && git::is_sparse_checkout(&root)
    {
        bail!(
            "this is a sparse checkout, and a file that is not checked out may need the package; use --commit, run `git sparse-checkout disable`, or pass --force"
        );
    }
    task::run(invocation, Walk::of(&[root], Depth::Roots), Some(edit))
}
