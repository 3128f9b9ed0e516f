//! Edits: changes that the user decides on. Each is an [`EditCommand`](crate::plan::EditCommand).

mod advice;
mod containers;
mod each;
pub(crate) mod flag;
pub(crate) mod init;
pub(crate) mod maintainer;
pub(crate) mod mask;
pub(crate) mod package;
mod refusal;
pub(crate) mod upstream;
