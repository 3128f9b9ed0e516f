//! The arguments of `glepfix maintainer`, and what they start.

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::task::{self, Task};
use super::{Invocation, Status, show};
use crate::edit::maintainer::{Addition, MaintainerEdit, Renaming};
use crate::plan::assignment::Query;
use crate::syntax::address::is_address;
use crate::syntax::maintainer::MAINTAINER_NEEDED;
use crate::syntax::version::Version;
use crate::syntax::xml::text::{collapse, is_allowed};

#[derive(Debug, Args)]
pub(crate) struct Packages {
    /// Repositories, categories or packages [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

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
        #[arg(long, value_name = "VERSION", value_parser = version)]
        for_version: Option<String>,
    },
    /// Add a maintainer after the others
    Add {
        /// Their address
        #[arg(value_parser = address)]
        email: String,
        #[command(flatten)]
        packages: Packages,
        /// Their name; a project gets its own by default
        #[arg(long, value_parser = name)]
        name: Option<String>,
        /// Put them first, so that they get the bugs
        #[arg(long)]
        first: bool,
        /// Mark them proxied="yes"
        #[arg(long)]
        proxied: bool,
    },
    /// Remove a maintainer, as when somebody retires
    Drop {
        /// Their address
        #[arg(value_parser = listed_address)]
        email: String,
        #[command(flatten)]
        packages: Packages,
    },
    /// Change a maintainer's address, merging it if NEW is listed already
    Rename {
        /// The address as it is listed
        #[arg(value_parser = listed_address)]
        old: String,
        /// The address that it becomes
        #[arg(value_parser = address)]
        new: String,
        #[command(flatten)]
        packages: Packages,
        /// Change their name too
        #[arg(long, value_parser = name)]
        name: Option<String>,
    },
}

pub(crate) fn run(invocation: &Invocation, command: &MaintainerCommand) -> anyhow::Result<Status> {
    let run_edit =
        |packages: &Packages, edit| task::run(invocation, &packages.paths, Task::Maintainer(&edit));
    match command {
        MaintainerCommand::Show {
            packages,
            expand,
            for_version,
        } => {
            let query = Query {
                expands_projects: *expand,
                version: for_version.as_deref().and_then(Version::parse),
            };
            show::run(invocation, &packages.paths, query)
        }
        MaintainerCommand::Add {
            email,
            packages,
            name,
            first,
            proxied,
        } => {
            let addition = Addition {
                email: email.clone(),
                name: name.clone(),
                is_first: *first,
                is_proxied: *proxied,
            };
            run_edit(packages, MaintainerEdit::Add(addition))
        }
        MaintainerCommand::Drop { email, packages } => run_edit(
            packages,
            MaintainerEdit::Drop {
                email: email.clone(),
            },
        ),
        MaintainerCommand::Rename {
            old,
            new,
            packages,
            name,
        } => {
            let renaming = Renaming {
                old: old.clone(),
                new: new.clone(),
                name: name.clone(),
            };
            run_edit(packages, MaintainerEdit::Rename(renaming))
        }
    }
}

fn address(text: &str) -> Result<String, &'static str> {
    let text = text.trim();
    if text.eq_ignore_ascii_case(MAINTAINER_NEEDED) {
        return Err("that is no maintainer; `glepfix maintainer drop` the last one instead");
    }
    if !is_address(text) {
        return Err("that is no e-mail address; write it like name@example.org");
    }
    Ok(text.into())
}

/// Laxer than [`address`], so that a malformed one in a file can be dropped or corrected.
fn listed_address(text: &str) -> Result<String, &'static str> {
    if text.contains('@') {
        Ok(text.trim().into())
    } else {
        address(text)
    }
}

fn name(text: &str) -> Result<String, &'static str> {
    let name = collapse(text);
    if name.is_empty()
        || name.contains(|character: char| character.is_control() || !is_allowed(character))
    {
        return Err("a name must be text, without control characters");
    }
    Ok(name.into())
}

fn version(text: &str) -> Result<String, &'static str> {
    Version::parse(text).ok_or("that is no version; write it like 1.2_rc1-r3")?;
    Ok(text.into())
}
