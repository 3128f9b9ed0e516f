//! What ebuilds do with a name or a USE flag, as far as their text shows it.

pub(crate) mod following;
pub(crate) mod renaming;
pub(crate) mod usage;
