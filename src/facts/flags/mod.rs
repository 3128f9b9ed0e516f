//! The USE flags that apply to all packages.

pub(crate) mod global;
pub(super) mod implicit;
