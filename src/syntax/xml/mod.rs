//! A lossless XML tree: every byte of the source is kept.

mod build;
pub(crate) mod declaration;
pub(crate) mod doctype;
mod explain;
pub(crate) mod text;
mod tree;

pub(crate) use build::{bare_ampersand_error, parse, parse_expecting};
pub(crate) use tree::{Attribute, Document, Kind, Node};

/// The deepest nesting of elements that is read.
pub(crate) const MAX_DEPTH: usize = 64;

pub(crate) const PACKAGE_ROOT: &str = "pkgmetadata";
pub(crate) const CATEGORY_ROOT: &str = "catmetadata";

/// The lines that nearly every file starts with.
pub(crate) const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
pub(crate) const PACKAGE_DOCTYPE: &str =
    r#"<!DOCTYPE pkgmetadata SYSTEM "https://www.gentoo.org/dtd/metadata.dtd">"#;
pub(crate) const CATEGORY_DOCTYPE: &str =
    r#"<!DOCTYPE catmetadata SYSTEM "https://www.gentoo.org/dtd/metadata.dtd">"#;

pub(crate) const DTD_URL: &str = "https://www.gentoo.org/dtd/metadata.dtd";

/// The initial text of a package's new `metadata.xml`.
pub(crate) const EMPTY_PACKAGE_FILE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE pkgmetadata SYSTEM "https://www.gentoo.org/dtd/metadata.dtd">
<pkgmetadata>
</pkgmetadata>
"#;
