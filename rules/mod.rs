//! The rules, one file each, and the order in which they run.

pub mod data;
pub mod support;

mod duplicate_element;
mod element_order;
mod empty_element;
mod herd;
pub mod maintainer_edit;
mod maintainer_needed;
mod maintainer_type;
mod mask_atom;
mod mask_author;
mod mask_bugs;
mod mask_header;
pub mod mask_layout;
mod mask_removal;
mod mask_wrap;
mod obsolete;
mod pkg_markup;
mod pkg_ref;
mod projects_xml;
mod proxied;
mod remote_id;
mod restrict;
mod schema;
mod xml_layout;
mod xml_prolog;
pub mod xml_syntax;

use support::mask::Mask;
use support::metadata::Metadata;

use crate::fix::Findings;
use crate::repo::{Facts, FactsError};
use crate::syntax::xml::Node;

/// What repairs structure comes first, then meaning, and layout last.
pub static REGISTRY: &[&Rule] = &[
    &xml_syntax::RULE,
    &xml_prolog::RULE,
    &schema::RULE,
    &obsolete::RULE,
    &empty_element::RULE,
    &restrict::RULE,
    &herd::RULE,
    &maintainer_needed::RULE,
    &maintainer_type::RULE,
    &proxied::RULE,
    &remote_id::RULE,
    &pkg_ref::RULE,
    &pkg_markup::RULE,
    &duplicate_element::RULE,
    &element_order::RULE,
    &xml_layout::RULE,
    &projects_xml::RULE,
    &mask_layout::RULE,
    &mask_author::RULE,
    &mask_bugs::RULE,
    &mask_removal::RULE,
    &mask_wrap::RULE,
    &mask_atom::RULE,
    &mask_header::RULE,
];

/// A rule reads, reports and proposes edits. It fails only when facts cannot be read.
pub type Checked = Result<(), FactsError>;

#[derive(Debug, Clone, Copy)]
pub enum Check {
    /// Runs when a `metadata.xml` cannot be parsed.
    Syntax,
    Metadata(fn(&Metadata, &mut Findings) -> Checked),
    Mask(fn(&Mask, &mut Findings) -> Checked),
    Projects(fn(Node, &Facts, &mut Findings) -> Checked),
}

#[derive(Debug)]
pub struct Rule {
    pub name: &'static str,
    /// One line, for the list of rules.
    pub subject: &'static str,
    pub is_default: bool,
    pub check: Check,
    /// Markdown, for `glepfix rules NAME` and `docs/rules.md`.
    pub explanation: &'static str,
    pub example: Example,
}

/// A test runs each example. XML without a declaration stands for the children of `<pkgmetadata>`.
#[derive(Debug)]
pub enum Example {
    Fixed {
        before: &'static str,
        after: &'static str,
    },
    Reported {
        given: &'static str,
        message: &'static str,
    },
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}
