//! The rules for `metadata.xml` and `projects.xml`: GLEP 67, 68 and 46.

mod repair;
pub(crate) mod shared;

// What repairs structure comes first, then meaning, and layout last.
registry! {
    missing_file,
    xml_syntax,
    xml_prolog,
    schema,
    obsolete,
    empty_element,
    restrict,
    herd,
    maintainer_needed,
    maintainer_type,
    proxied,
    remote_id,
    pkg_ref,
    pkg_markup,
    duplicate_element,
    element_order,
    xml_layout,
    projects_xml,
}
