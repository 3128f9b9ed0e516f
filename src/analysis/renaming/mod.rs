//! An ebuild whose package gets another name. `${PN}`, `${P}` and `${CATEGORY}` change with that, and
//! so does what eclasses make of them.

mod defaults;
mod ebuild;
mod eclass_uses;
mod expansions;
mod keeping_old;
mod rewriting;
mod spelling;

pub(crate) use ebuild::{RenamedEbuild, ScriptLine};
pub(crate) use expansions::files_directory_words;
pub(crate) use keeping_old::{Kept, keep};
