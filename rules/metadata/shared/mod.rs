//! Helpers that several rules of this family use.

pub(crate) mod bug_wishes;

pub(crate) mod herd_successors;

pub(crate) mod people;
pub(crate) mod spacing;
pub(crate) mod strict_markup;
pub(crate) mod words;
