//! An ebuild whose package is renamed. `${PN}`, `${P}` and `${CATEGORY}` change with the name, and so do the values
//! that eclasses derive from them.

mod defaults;
mod ebuild;
mod eclass_uses;
mod expansions;
mod keeping_old;
mod rewriting;
mod spelling;

pub(crate) use ebuild::{Kept, RenamedEbuild, ScriptLine};
pub(crate) use expansions::files_directory_words;
pub(crate) use keeping_old::keep;
