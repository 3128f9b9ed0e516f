//! Answers the `show` commands. A query reads the files of a workspace, and changes nothing.

pub(crate) mod assignment;
pub(crate) mod elsewhere;
pub(crate) mod mask_entries;
mod reading;
