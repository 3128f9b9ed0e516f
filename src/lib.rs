//! glepfix fixes and formats Gentoo repository metadata. Its interface is the command line, which the README
//! describes; this library exists only so that the program and the fuzz targets can share their code.

mod apply;
mod cli;
mod engine;
mod fix;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod output;
mod plan;
mod printable;
mod progress;
mod repo;
#[path = "../rules/mod.rs"]
mod rules;
mod settings;
mod suggest;
mod syntax;

/// Runs the program with the arguments of this process.
pub fn run() -> std::process::ExitCode {
    cli::run().into()
}
