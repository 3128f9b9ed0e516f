//! The places where a file names a package. Each kind of file has one function, from its text to
//! references with their spans. What is in a comment, a path or a URL is no reference.

mod shell;
mod xml;

pub(crate) use shell::{built_names, in_script};
pub(crate) use xml::{in_metadata, in_restriction};

use super::Span;
use super::mask::{Line, MaskFile};

/// What the name is there for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The file needs the package, or says something about it.
    Dependency,
    Blocker,
    /// The ebuild only asks whether it is installed, as with `has_version`.
    Query,
    /// The name stands in prose for users.
    Message,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Reference<'a> {
    /// `category/package`.
    pub(crate) name: &'a str,
    pub(crate) span: Span,
    /// The name with its operator, version and slot, as they are written.
    pub(crate) specification: &'a str,
    pub(crate) purpose: Purpose,
}

/// The subject of a line in `package.mask` or a sister file.
pub(crate) fn in_profile_line<'a>(line: &Line<'a>) -> Option<Reference<'a>> {
    let name = line.package().filter(|name| name.contains('/'))?;
    let specification = line.subject();
    let start = line.subject_start() + specification.find(name)?;
    Some(Reference {
        name,
        span: Span::new(start, start + name.len()),
        specification,
        purpose: Purpose::Dependency,
    })
}

pub(crate) fn in_profile_file<'a>(file: &MaskFile<'a>) -> Vec<Reference<'a>> {
    file.package_lines().filter_map(in_profile_line).collect()
}

/// Whether a text has this name, and not only a longer one.
pub(crate) fn mentions(text: &str, name: &str) -> bool {
    let is_name_character =
        |character: char| character.is_ascii_alphanumeric() || "+_-".contains(character);
    text.match_indices(name).any(|(at, _)| {
        let after = &text[at + name.len()..];
        let has_version = after.strip_prefix('-').is_some_and(|rest| {
            rest.starts_with(|first: char| first.is_ascii_digit() || first == '$')
        });
        !text[..at].ends_with(is_name_character)
            && (has_version || !after.starts_with(is_name_character))
    })
}
