//! The arguments of `glepfix maintainer`, and what they start.

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::{Invocation, Status, fix, show};
use crate::rules::maintainer_edit::MaintainerEdit;
use crate::rules::support::formats::is_address;
use crate::rules::support::maintainers::NEEDED;
use crate::syntax::version::Version;
use crate::syntax::xml::text::{collapse, is_allowed};

#[derive(Debug, Args)]
pub struct Packages {
    /// Repositories, categories or packages [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

#[derive(Debug, Subcommand)]
pub enum MaintainerCommand {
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

pub fn run(invocation: &Invocation, command: &MaintainerCommand) -> anyhow::Result<Status> {
    let (packages, edit) = match command {
        MaintainerCommand::Show {
            packages,
            expand,
            for_version,
        } => {
            return show::run(invocation, &packages.paths, *expand, for_version.as_deref());
        }
        MaintainerCommand::Add {
            email,
            packages,
            name,
            first,
            proxied,
        } => (
            packages,
            MaintainerEdit::Add {
                email: email.clone(),
                name: name.clone(),
                is_first: *first,
                is_proxied: *proxied,
            },
        ),
        MaintainerCommand::Drop { email, packages } => (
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
        } => (
            packages,
            MaintainerEdit::Rename {
                old: old.clone(),
                new: new.clone(),
                name: name.clone(),
            },
        ),
    };
    fix::run(invocation, &packages.paths, Some(&edit))
}

fn address(text: &str) -> Result<String, &'static str> {
    match text.trim() {
        text if text.eq_ignore_ascii_case(NEEDED) => {
            Err("that is no maintainer; `glepfix maintainer drop` the last one instead")
        }
        text if is_address(text) => Ok(text.into()),
        _ => Err("that is no e-mail address; write it like name@example.org"),
    }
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
    let is_text = !name.is_empty()
        && name
            .chars()
            .all(|character| !character.is_control() && is_allowed(character));
    is_text
        .then(|| name.into())
        .ok_or("a name must be text, without control characters")
}

fn version(text: &str) -> Result<String, &'static str> {
    Version::parse(text)
        .map(|_| text.into())
        .ok_or("that is no version; write it like 1.2_rc1-r3")
}
