//! The rules: a folder for each family, and a file for each rule.

pub(crate) mod data;
pub(crate) mod ebuild;
pub(crate) mod mask;
pub(crate) mod metadata;
pub(crate) mod moved;
pub(crate) mod options;
pub(crate) mod profile;
pub(crate) mod updates;

use mask::shared::Mask;
use metadata::shared::file::Metadata;
use moved::script::Script;
use options::{RuleOptions, Strictness};
use updates::file::UpdatesText;

use crate::facts::{DeclaredFacts, Fact, FactsError};
use crate::fix::Findings;
use crate::syntax::xml::Node;

/// Every rule, in the order in which they run.
pub(crate) fn all() -> impl Iterator<Item = &'static Rule> + Clone {
    [
        metadata::RULES,
        ebuild::RULES,
        mask::RULES,
        profile::RULES,
        moved::RULES,
        updates::RULES,
    ]
    .into_iter()
    .flatten()
    .copied()
}

/// What every rule knows about its file, apart from the content.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub facts: DeclaredFacts<'a>,
    pub options: &'a RuleOptions,
    pub strictness: Strictness,
    /// Whether the file does not exist, and its text is only what a new one starts from.
    pub is_new: bool,
}

impl Context<'_> {
    pub(crate) fn is_lenient(self) -> bool {
        self.strictness == Strictness::Lenient
    }
}

/// A rule reads, reports and proposes edits. It fails only when facts cannot be read.
pub(crate) type Checked = Result<(), FactsError>;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Check {
    Metadata(fn(&Metadata, &mut Findings) -> Checked),
    Mask(fn(&Mask, &mut Findings) -> Checked),
    /// Checks the sister files of `package.mask`.
    Sister(fn(&Mask, &mut Findings) -> Checked),
    /// Checks both `package.mask` and its sister files. Only such a rule may change a line that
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
    pub check: Check,
    /// The facts that `check` reads. Asking for any other fact is an internal error.
    pub reads: &'static [Fact],
    /// What it does.
    pub explanation: &'static str,
    /// What goes wrong without it.
    pub why: &'static str,
    /// The specification and its section.
    pub reference: &'static str,
    pub example: Example,
}

/// A test runs each example. XML without a declaration stands for the children of `<pkgmetadata>`.
/// Line breaks at either end do not count.
#[derive(Debug)]
pub(crate) enum Example {
    Fixed {
        before: &'static str,
        after: &'static str,
    },
    Created {
        after: &'static str,
    },
    /// The result of the rule with its unsafe fixes, where the package has this one ebuild.
    WithEbuild {
        ebuild: &'static str,
        example: &'static Example,
    },
    /// The result of the rule with its unsafe fixes, in this file of the tests' own overlay.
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
    /// Whether a change to an ebuild can change the rule's findings in the package's `metadata.xml`.
    pub(crate) fn reads_own_package(&self) -> bool {
        self.reads.contains(&Fact::OwnVersions) || self.reads.contains(&Fact::OwnEbuilds)
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}
