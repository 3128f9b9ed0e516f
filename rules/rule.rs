//! What a rule is made of.

use crate::facts::{Fact, FactsError};
use crate::fix::Findings;
use crate::syntax::xml::Node;
use crate::view::context::Context;
use crate::view::mask::Mask;
use crate::view::metadata::Metadata;
use crate::view::script::Script;
use crate::view::updates::UpdatesText;

/// A rule reads, reports and proposes edits. It fails only when facts cannot be read.
pub(crate) type Checked = Result<(), FactsError>;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Check {
    Metadata(fn(&Metadata, &mut Findings) -> Checked),
    Mask(fn(&Mask, &mut Findings) -> Checked),
    /// Checks the sister files of `package.mask`.
    Sister(fn(&Mask, &mut Findings) -> Checked),
    /// Checks both `package.mask` and its sister files. Only a rule of this kind may change a line that
    /// package managers read.
    Profile(fn(&Mask, &mut Findings) -> Checked),
    /// Gets the root of the repository's own `projects.xml`.
    Projects(fn(Node, Context, &mut Findings) -> Checked),
    /// Checks ebuilds, eclasses and sets.
    Script(fn(&Script, &mut Findings) -> Checked),
    Updates(fn(&UpdatesText, &mut Findings) -> Checked),
}

/// The texts are Markdown, for `glepfix rules NAME` and `docs/rules.md`.
#[derive(Debug)]
pub(crate) struct Rule {
    pub name: &'static str,
    /// One line, for the list of rules.
    pub subject: &'static str,
    pub is_default: bool,
    /// Whether some of its findings have a fix, safe or unsafe.
    pub has_fixes: bool,
    pub check: Check,
    /// The facts that `check` reads. Asking for any other fact is an internal error.
    pub reads: &'static [Fact],
    /// What the rule does.
    pub explanation: &'static str,
    /// The harm that the rule prevents.
    pub why: &'static str,
    /// The specification and its section.
    pub reference: &'static str,
    pub example: Example,
}

/// A test runs each example. XML without a declaration is taken as the children of `<pkgmetadata>`.
/// Line breaks at either end are ignored.
#[derive(Debug)]
pub(crate) enum Example {
    Fixed {
        before: &'static str,
        after: &'static str,
    },
    Created {
        after: &'static str,
    },
    /// The result of the rule, unsafe fixes included, for a package whose only ebuild has the text `ebuild`.
    WithEbuild {
        ebuild: &'static str,
        example: &'static Example,
    },
    /// The result of the rule, unsafe fixes included, in the file `path` of the test overlay.
    InFile {
        path: &'static str,
        example: &'static Example,
    },
    Reported {
        given: &'static str,
        message: &'static str,
    },
}

impl Rule {
    pub(crate) fn reads_any(&self, facts: &[Fact]) -> bool {
        self.reads.iter().any(|fact| facts.contains(fact))
    }

    /// Whether a change to an ebuild can change the rule's findings in the package's `metadata.xml`.
    pub(crate) fn reads_own_package(&self) -> bool {
        self.reads_any(&[Fact::OwnVersions, Fact::OwnEbuilds])
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}
