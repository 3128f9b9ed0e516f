//! One place that names a package.

use std::path::{Path, PathBuf};

use crate::files::kind::FileKind;
use crate::syntax::references::Purpose;

pub(crate) struct Mention {
    /// The path from the root.
    pub(crate) path: PathBuf,
    pub(crate) line: usize,
    pub(crate) name: String,
    /// The name with its version, slot and flags, as far as they are known.
    pub(crate) specification: Option<String>,
    pub(crate) form: MentionForm,
    pub(crate) need: Need,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum MentionForm {
    /// The name appears in a file that can be edited.
    Written(FileKind, Purpose),
    /// The file is a link to another file, in which the name is `Written`.
    Linked,
    /// The name appears in a file that is excluded, or that is reached only through a link.
    OutOfReach(FileKind, Purpose),
    /// The code of a script has the name in a form that glepfix does not know, such as `flag:cat/pkg`.
    UnknownForm,
    /// Variables or a master's eclass give the name.
    Built,
    /// The file may contain the name, but cannot be parsed. The string says why.
    Unreadable(String),
    /// The file is a symbolic link that leads into the package.
    Link,
}

/// Whether the mention is a dependency on the package.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    Certain,
    Possible,
    None,
}

impl Mention {
    /// A place that may need the package, and of which only the name is known.
    pub(super) fn possible(path: &Path, line: usize, name: &str, form: MentionForm) -> Self {
        Self {
            path: path.into(),
            line,
            name: name.into(),
            specification: None,
            form,
            need: Need::Possible,
        }
    }

    /// The first two components of `path`. For a file inside a package, they are that package's name.
    pub(crate) fn package(&self) -> &str {
        let depth = self.path.iter().count();
        self.path
            .ancestors()
            .nth(depth.saturating_sub(2))
            .and_then(Path::to_str)
            .unwrap_or_default()
    }
}
