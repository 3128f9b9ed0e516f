//! What the rules of this family are given, and their helpers.

pub(crate) mod bug_wishes;
pub(crate) mod file;
pub(crate) mod formats;
pub(crate) mod herd_successors;
pub(crate) mod own_package;
pub(crate) mod people;
pub(crate) mod spacing;
pub(crate) mod words;
