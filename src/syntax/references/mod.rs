//! The places where a file names a package. Each kind of file has one function, which turns its text into references
//! with their spans. A name in a comment, a path or a URL is not a reference.

mod built;
mod lists;
mod prose;
mod shell;
mod unknown_forms;
mod xml;

pub(crate) use built::{BuiltName, NamePattern, built_names};
pub(crate) use lists::{in_list, in_news_item, in_set};
pub(crate) use prose::{bare_names, may_hide_names, mentions, qualified_names};
pub(crate) use shell::{in_script, is_whole_name};
pub(crate) use unknown_forms::{is_version_prefix, unknown_forms, version_prefixes};
pub(crate) use xml::{hidden_in_metadata, in_metadata, in_restriction};

use super::Span;
use super::mask::{Line, MaskFile};

/// Why a file names the package.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The file needs the package, or says something about it.
    Dependency,
    Blocker,
    /// The ebuild only asks whether the package is installed, as with `has_version`.
    Query,
    /// The name appears in prose for users.
    Message,
    /// A name without operator, slot or flags, passed to a command inside a function. It may be a path.
    PathOrPackage,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Reference<'a> {
    /// `category/package`.
    pub(crate) name: &'a str,
    pub(crate) span: Span,
    /// The name with its operator, version, slot and flags, as they are written.
    pub(crate) specification: &'a str,
    pub(crate) purpose: Purpose,
}

impl<'a> Reference<'a> {
    pub(crate) fn without_flags(&self) -> &'a str {
        without_flags(self.specification)
    }
}

pub(crate) fn without_flags(specification: &str) -> &str {
    specification.split('[').next().unwrap_or_default()
}

/// `text` with the name of each of its `references`, which are in order, replaced by `new`.
pub(crate) fn replace_names(text: &str, references: &[Reference], new: &str) -> String {
    let mut result = String::new();
    let mut done = 0;
    for reference in references {
        result.extend([&text[done..reference.span.start], new]);
        done = reference.span.end;
    }
    result + &text[done..]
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
