//! The subcommands.

use std::path::PathBuf;

use clap::Subcommand;

use super::subcommands::flag::FlagCommand;
use super::subcommands::maintainer::MaintainerCommand;
use super::subcommands::mask::MaskCommand;
use super::subcommands::package::{MoveArguments, RemoveArguments};
use super::subcommands::upstream::UpstreamCommand;
use crate::settings::Selector;

#[derive(Debug, Subcommand)]
pub(crate) enum Subcommands {
    /// Write a first config file, and show how to set up a hook and CI
    Init {
        /// The repository, or any path inside it [default: .]
        path: Option<PathBuf>,
    },
    /// List the rules, or explain a rule with an example
    #[command(override_usage = "glepfix rules [--output-format json] [NAME]")]
    Rules {
        /// The name of a rule, or a prefix such as `mask`
        name: Option<Selector>,
    },
    /// Summarise a change: lost maintainers, new masks and so on
    Review(super::subcommands::review::ReviewArguments),
    /// Show, add, set, drop or rename maintainers
    #[command(subcommand)]
    Maintainer(MaintainerCommand),
    /// Describe, rename or drop a USE flag
    #[command(subcommand)]
    Flag(FlagCommand),
    /// Add or drop a remote-id, or set an upstream URL
    #[command(subcommand)]
    Upstream(UpstreamCommand),
    /// Add, drop or show masks and last rites
    #[command(subcommand)]
    Mask(MaskCommand),
    /// Move or rename a package, and update the references to it
    Move(MoveArguments),
    /// Remove packages, with their masks and other profile lines
    Remove(RemoveArguments),
    /// Print the completions for a shell
    #[command(override_usage = "glepfix completions <SHELL>")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the source of the manual page, to be read with `man -l -`
    #[command(override_usage = "glepfix man")]
    Man,
}
