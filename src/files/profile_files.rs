//! The sister files of `package.mask`: other profile files with the same comment format and the same kinds of fault.

use std::ffi::OsStr;

use crate::syntax::mask::LineForm;

/// Each may be a file, or a directory of files.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Sister {
    pub name: &'static str,
    pub lines: LineForm,
}

static SISTERS: &[Sister] = &[
    sister("packages", LineForm::SystemSet),
    sister("package.unmask", LineForm::Specification),
    sister("package.deprecated", LineForm::Specification),
    sister("package.use", LineForm::SpecificationAndFlags),
    sister("package.use.stable", LineForm::SpecificationAndFlags),
    sister("package.use.mask", LineForm::SpecificationAndFlags),
    sister("package.use.force", LineForm::SpecificationAndFlags),
    sister("package.use.stable.mask", LineForm::SpecificationAndFlags),
    sister("package.use.stable.force", LineForm::SpecificationAndFlags),
    sister(
        "package.accept_keywords",
        LineForm::SpecificationAndKeywords,
    ),
    sister("package.keywords", LineForm::SpecificationAndKeywords),
    sister("use.stable", LineForm::Flag),
    sister("use.mask", LineForm::Flag),
    sister("use.force", LineForm::Flag),
    sister("use.stable.mask", LineForm::Flag),
    sister("use.stable.force", LineForm::Flag),
];

const fn sister(name: &'static str, lines: LineForm) -> Sister {
    Sister { name, lines }
}

impl Sister {
    /// Whether the file's entries usually have no comment.
    pub(crate) fn needs_no_reason(&self) -> bool {
        matches!(self.name, "package.use" | "package.unmask")
            || self.lines == LineForm::SpecificationAndKeywords
    }

    /// The first EAPI in which package managers read the file.
    pub(crate) fn first_eapi(&self) -> u32 {
        match self.name {
            "use.stable" | "package.use.stable" => 9,
            name if name.contains(".stable.") => 5,
            _ => 0,
        }
    }

    pub(crate) fn named(name: &OsStr) -> Option<&'static Self> {
        SISTERS.iter().find(|sister| name == sister.name)
    }
}
