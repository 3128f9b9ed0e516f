//! The arguments and entry point of each subcommand.

pub(super) mod flag;
pub(super) mod init;
pub(super) mod maintainer;
pub(super) mod mask;
pub(super) mod package;
pub(super) mod review;
pub(super) mod rules;
pub(super) mod show;
pub(super) mod upstream;
