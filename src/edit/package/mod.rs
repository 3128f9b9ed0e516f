//! `glepfix move` and `glepfix remove`, which change a package and all that names it.

mod dependents;
mod directory;
mod distfiles;
mod doubts;
mod due;
mod follow;
mod leaving;
mod leftovers;
mod licences;
mod master_copy;
mod moving;
mod naming;
mod new_name;
mod operand;
mod recording;
mod relinking;
mod removing;
mod shared_files;
mod taking_new;
mod unlisting;

pub(crate) use doubts::OnDoubt;
pub(crate) use moving::Move;
pub(crate) use naming::NameChoice;
pub(crate) use operand::Operands;
pub(crate) use removing::Remove;
pub(crate) use unlisting::MaskEntriesFate;
