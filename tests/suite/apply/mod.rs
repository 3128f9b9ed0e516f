//! Writing and committing.

pub mod commits;
pub mod generated_files;
pub mod git_set_ups;
pub mod interruptions;
pub mod messages;
pub mod signing;
pub mod uncommitted;
pub mod writing;
