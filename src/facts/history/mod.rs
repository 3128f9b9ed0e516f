//! What git's history says about the entries of a mask, for `--from-history`.

mod blame;
mod commits;
mod mask_changes;
mod origins;

pub(crate) use blame::Blame;
pub(crate) use commits::{Authorship, require_whole};
pub(crate) use origins::EntryOrigins;
