//! Gentoo's projects and herds, and their members.

pub(crate) mod herds;
pub(crate) mod members;
pub(crate) mod projects;
pub(crate) mod tables;
