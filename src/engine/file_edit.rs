//! What an edit does to one file.

use crate::facts::FactsError;
use crate::fix::{Findings, Fix};
use crate::view::mask::Mask;
use crate::view::package_file::PackageFile;
use crate::view::script::Script;
use crate::view::updates::UpdatesText;

/// The file as it stands, parsed according to its kind.
#[derive(Clone, Copy)]
pub(crate) enum FileView<'a> {
    Metadata(&'a PackageFile<'a>),
    Mask(&'a Mask<'a>),
    /// A script may be asked about the values of ebuilds, and about no other fact.
    Script(&'a Script<'a>),
    Updates(&'a UpdatesText<'a>),
}

/// What an edit wants to change next. The list is empty once the file is as it should be.
pub(crate) type Fixes = Result<Vec<Fix>, FactsError>;

/// The engine asks for fixes again after each change, until there are none. They pass the same
/// guards as those of a rule.
#[derive(Clone, Copy)]
pub(crate) struct FileEdit<'a> {
    /// The name under which the findings are reported.
    pub(crate) command: &'static str,
    /// Whether a file that is needed and missing is made.
    pub(crate) creates_file: bool,
    /// The findings are for what is wrong, such as why the edit cannot be made.
    pub(crate) fixes: &'a dyn Fn(FileView, &mut Findings) -> Fixes,
}
