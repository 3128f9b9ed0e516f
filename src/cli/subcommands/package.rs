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
    /// The package: category/name, or its directory
    old: PathBuf,
    /// Its new category/name
    new: PathBuf,
    /// What ${PN} and its kin mean where the name changes them
    #[arg(long, value_name = "NAME")]
    pn: Option<Name>,
    /// Go ahead where glepfix cannot show that nothing breaks, with a warning at each place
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
#[expect(
    clippy::struct_excessive_bools,
    reason = "each is a flag of the command line"
)]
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
    /// Give its bugs the trailer Closes, and not Bug
    #[arg(long)]
    closes: bool,
    /// Remove it even if it is or may be needed, with a warning at each place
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
        bail!("--moved-to is about one package; remove the others in a command of their own");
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
        bail!("--since does not go with `glepfix move` and `glepfix remove`");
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
