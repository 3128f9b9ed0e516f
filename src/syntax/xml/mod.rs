//! A tree of XML in which every byte of the source has a place.

mod build;
pub mod declaration;
mod doctype;
mod explain;
pub mod text;
mod tree;

pub use build::{BARE_AMPERSAND, bare_ampersands, parse};
pub use tree::{Attribute, Document, Kind, Node};

/// The deepest nesting of elements that is read.
pub const MAX_DEPTH: usize = 64;

/// The lines that nearly every file starts with.
pub const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
pub const PACKAGE_DOCTYPE: &str =
    r#"<!DOCTYPE pkgmetadata SYSTEM "https://www.gentoo.org/dtd/metadata.dtd">"#;
pub const CATEGORY_DOCTYPE: &str =
    r#"<!DOCTYPE catmetadata SYSTEM "https://www.gentoo.org/dtd/metadata.dtd">"#;
