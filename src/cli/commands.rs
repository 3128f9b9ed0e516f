//! The subcommands.

use std::path::PathBuf;

use clap::Subcommand;

use super::subcommands::flag::FlagCommand;
use super::subcommands::maintainer::MaintainerCommand;
use super::subcommands::mask::MaskCommand;
use super::subcommands::package::{MoveArguments, RemoveArguments};
use super::subcommands::upstream::UpstreamCommand;
use crate::settings::Selector;

/// The help template for subcommands to which no shared option applies.
const WITHOUT_OPTIONS: &str = "{about}\n\n{usage-heading} {usage}\n\n{positionals}";

const ONLY_SUBCOMMANDS: &str = "{about}\n\n{usage-heading} {usage}\n\n{subcommands}";

#[derive(Debug, Subcommand)]
pub(crate) enum Subcommands {
    /// Write a metadata/glepfix.toml that suits the repository
    Init {
        /// The repository, or anything in it [default: .]
        path: Option<PathBuf>,
    },
    /// List the rules, or explain one with an example
    #[command(override_usage = "glepfix rules [--output-format json] [NAME]")]
    Rules {
        /// A rule's name, or a prefix such as mask
        name: Option<Selector>,
    },
    /// Say on one page what a change means
    Review(super::subcommands::review::ReviewArguments),
    /// Show, add, set, drop or rename maintainers
    #[command(subcommand, help_template = ONLY_SUBCOMMANDS)]
    Maintainer(MaintainerCommand),
    /// Describe, rename or drop a USE flag
    #[command(subcommand, help_template = ONLY_SUBCOMMANDS)]
    Flag(FlagCommand),
    /// Add or drop a remote-id, or set one of upstream's URLs
    #[command(subcommand, help_template = ONLY_SUBCOMMANDS)]
    Upstream(UpstreamCommand),
    /// Mask a package or give it last rites; drop or show masks
    #[command(subcommand, help_template = ONLY_SUBCOMMANDS)]
    Mask(MaskCommand),
    /// Move or rename a package, and all that names it
    Move(MoveArguments),
    /// Remove packages, and all that names them
    Remove(RemoveArguments),
    /// Print completions for a shell
    #[command(help_template = WITHOUT_OPTIONS, override_usage = "glepfix completions <SHELL>")]
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(help_template = WITHOUT_OPTIONS, override_usage = "glepfix man")]
    Man,
}
