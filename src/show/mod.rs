//! Answers the `show` commands. It reads the files of a workspace, and changes nothing.

pub(crate) mod assignment;
pub(crate) mod mask_entries;
