//! `glepfix flag add`, `drop` and `rename`.

mod add;
mod drop;
mod rename;
mod usage;

pub(crate) use add::AddFlag;
pub(crate) use drop::DropFlag;
pub(crate) use rename::RenameFlag;
