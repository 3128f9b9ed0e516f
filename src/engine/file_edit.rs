//! What an edit does to one file.

use crate::facts::FactsError;
use crate::fix::{Findings, Fix};
use crate::view::mask::Mask;
use crate::view::package_file::PackageFile;
use crate::view::script::Script;
use crate::view::updates::UpdatesText;

/// The file's current text, parsed according to its kind.
#[derive(Clone, Copy)]
pub(crate) enum FileView<'a> {
    Metadata(&'a PackageFile<'a>),
    Mask(&'a Mask<'a>),
    /// An edit of a script may read only `Fact::OwnEbuilds` and `Fact::EbuildHints`.
    Script(&'a Script<'a>),
    Updates(&'a UpdatesText<'a>),
}

/// What an edit wants to change next. The list is empty once the file is as it should be.
pub(crate) type Fixes = Result<Vec<Fix>, FactsError>;

/// The engine calls `fixes` again after each change, until no fix is returned. The fixes pass the same
/// guards as a rule's fixes.
#[derive(Clone, Copy)]
pub(crate) struct FileEdit<'a> {
    /// The name under which the findings are reported.
    pub(crate) command: &'static str,
    /// Whether the edit creates a file that is needed but missing.
    pub(crate) creates_file: bool,
    /// Reports problems in the `Findings`, such as why the edit cannot be made.
    pub(crate) fixes: &'a dyn Fn(FileView, &mut Findings) -> Fixes,
}
