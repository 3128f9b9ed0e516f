//! The sister files of `package.mask`, which have the same comments and the same troubles.

use std::ffi::OsStr;

/// What each line of a file under `profiles/` is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LineForm {
    Specification,
    SpecificationAndWords,
    Flag,
}

/// Each may be a file, or a directory of files.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Sister {
    pub name: &'static str,
    pub lines: LineForm,
}

static SISTERS: &[Sister] = &[
    sister("package.unmask", LineForm::Specification),
    sister("package.deprecated", LineForm::Specification),
    sister("package.use", LineForm::SpecificationAndWords),
    sister("package.use.stable", LineForm::SpecificationAndWords),
    sister("package.use.mask", LineForm::SpecificationAndWords),
    sister("package.use.force", LineForm::SpecificationAndWords),
    sister("package.use.stable.mask", LineForm::SpecificationAndWords),
    sister("package.use.stable.force", LineForm::SpecificationAndWords),
    sister("package.accept_keywords", LineForm::SpecificationAndWords),
    sister("package.keywords", LineForm::SpecificationAndWords),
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
    pub(crate) fn named(name: &OsStr) -> Option<&'static Self> {
        SISTERS.iter().find(|sister| name == sister.name)
    }
}
