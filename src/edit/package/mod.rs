//! `glepfix move` and `glepfix remove`, which change a package and all that names it.

mod directory;
mod follow;
mod last_rites;
mod leaving;

mod mentions;
mod moving;
pub(crate) mod naming;
mod operand;
mod recording;
mod removing;

mod unlisting;

pub(crate) use moving::Move;
pub(crate) use naming::NameChoice;
pub(crate) use operand::Operands;
pub(crate) use removing::Remove;
