//! A file as rules and edits see it: parsed, and with the facts and options that apply to it.

pub(crate) mod context;
pub(crate) mod mask;
pub(crate) mod metadata;
pub(crate) mod options;
pub(crate) mod own_package;
pub(crate) mod package_file;
pub(crate) mod script;
pub(crate) mod updates;
