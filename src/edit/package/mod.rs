//! `glepfix move` and `glepfix remove`, which change a package and every reference to it.

pub(crate) use moves::command::Move;
pub(crate) use moves::ebuilds::NameChoice;
pub(crate) use removal::command::Remove;
pub(crate) use removal::listings::MaskEntriesFate;
pub(crate) use shared::doubts::OnDoubt;
pub(crate) use shared::operand::Operands;
mod moves;
mod removal;
mod shared;
