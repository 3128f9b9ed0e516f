//! Answers the `show` commands, and says where else a name stands. A query reads the files of a workspace, and changes nothing.

pub(crate) mod assignment;
pub(crate) mod elsewhere;
pub(crate) mod mask_entries;
pub(crate) mod mentions;
mod reading;
