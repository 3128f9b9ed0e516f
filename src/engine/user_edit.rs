//! The changes that a user asks for, as the engine gets them.

use crate::facts::FactsError;
use crate::fix::Findings;
use crate::rules::Checked;
use crate::view::mask::Mask;
use crate::view::package_file::PackageFile;
use crate::view::script::Script;

#[derive(Clone, Copy)]
pub(crate) enum UserEdit<'a> {
    Xml(&'a dyn XmlEdit),
    Mask(&'a dyn MaskEdit),
    Script(&'a dyn ScriptEdit),
}

/// A change to a package's `metadata.xml` that the user asks for. It passes the same guards as a
/// rule's fix, and is asked again after each change until it proposes nothing.
pub(crate) trait XmlEdit: Sync {
    /// The name of its command, under which its findings are reported.
    fn name(&self) -> &'static str;

    /// Whether a package without the file gets one.
    fn creates_file(&self) -> bool;

    /// Whether it is also made in a category's file.
    fn is_for_any_root(&self) -> bool {
        false
    }

    fn propose(&self, file: &PackageFile, findings: &mut Findings) -> Result<(), FactsError>;
}

/// A change to a `package.mask` that the user asks for. It passes the same guards as a rule's fix,
/// and is asked again after each change until it proposes nothing.
pub(crate) trait MaskEdit: Sync {
    /// Whether the file is made if it is missing.
    fn creates_file(&self) -> bool;

    fn propose(&self, mask: &Mask, findings: &mut Findings);
}

/// A change to the names in an ebuild, an eclass or a set that the user asks for.
pub(crate) trait ScriptEdit: Sync {
    /// The name of its command, under which its findings are reported.
    fn name(&self) -> &'static str;

    /// The script may be asked about its own ebuild's values, and about no other fact.
    fn propose(&self, script: &Script, findings: &mut Findings) -> Checked;
}
