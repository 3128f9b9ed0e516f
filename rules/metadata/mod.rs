//! The rules for `metadata.xml` and `projects.xml`: GLEP 67, 68 and 46.

pub(crate) mod duplicate_element;
pub(crate) mod element_order;
pub(crate) mod empty_element;
pub(crate) mod herd;
pub(crate) mod maintainer_needed;
pub(crate) mod maintainer_type;
pub(crate) mod missing_file;
pub(crate) mod obsolete;
pub(crate) mod pkg_markup;
pub(crate) mod pkg_ref;
pub(crate) mod projects_xml;
pub(crate) mod proxied;
pub(crate) mod remote_id;
mod repair;
pub(crate) mod restrict;
pub(crate) mod schema;
pub(crate) mod shared;
pub(crate) mod xml_layout;
pub(crate) mod xml_prolog;
pub(crate) mod xml_syntax;

use super::Rule;

/// The rules, in the order in which they run.
/// The rules for structure come first, then the rules for content, and layout last.
pub(super) static RULES: &[&Rule] = &[
    &missing_file::RULE,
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
];
