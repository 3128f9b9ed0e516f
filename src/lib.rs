//! glepfix fixes and formats Gentoo repository metadata. Its interface is the command line, which
//! the README describes. This library exists only so that the program and the fuzz targets can
//! share their code.

#![warn(clippy::pedantic, unreachable_pub)]
#![allow(
    clippy::unnecessary_wraps,
    reason = "every rule's check returns a Result, whether or not it can fail"
)]

mod analysis;
mod apply;
mod cli;
#[path = "../rules/data/mod.rs"]
mod data;
mod edit;
mod engine;
mod facts;
mod files;
mod fix;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod git;
mod mentions;
mod messages;
mod output;
mod parallel;
mod plan;
mod review;
#[path = "../rules/mod.rs"]
mod rules;
mod settings;
mod show;
mod store;
mod syntax;
mod view;

/// Runs the program with the arguments of this process.
#[must_use]
pub fn run() -> std::process::ExitCode {
    cli::run().into()
}
