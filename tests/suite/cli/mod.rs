//! The command line, the config file and the output.

pub mod command_line;
pub mod config;
pub mod editors;
pub mod guesses;
pub mod init;
pub mod limits;
pub mod masters;
pub mod output;
pub mod repositories;
pub mod sarif;
