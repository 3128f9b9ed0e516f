//! The USE flags that hold for all packages.

pub(crate) mod global;
pub(super) mod implicit;
