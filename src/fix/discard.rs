//! Which text may be lost when an element is removed or gets new content. The engine rejects a result
//! that has lost any other word.

use crate::syntax::Span;
use crate::syntax::xml::{Kind, Node};

/// Whether a child element only says more about its parent.
pub(crate) fn is_part_of_parent(child: Node) -> bool {
    let parent = child.parent();
    match (parent.name(), child.name()) {
        // A second, different address belongs to another person.
        ("maintainer", "email") => {
            child.is_empty()
                || parent
                    .child_value("email")
                    .is_some_and(|first| first.eq_ignore_ascii_case(&child.value()))
        }
        ("maintainer", "name" | "description") | (_, "pkg" | "cat") => true,
        _ => false,
    }
}

/// The first thing inside an element that is about something else, and so must not be deleted with it.
pub(crate) fn foreign_part(element: Node<'_>) -> Option<Node<'_>> {
    if element.name() == "maintainer"
        && let Some(text) = element.stray_text()
        && text.raw().contains(char::is_alphanumeric)
    {
        return Some(text);
    }
    element.elements().find_map(|child| {
        if is_part_of_parent(child) {
            foreign_part(child)
        } else {
            Some(child)
        }
    })
}

/// The spans of the element's start tag and text, and the same for each child that `is_part_of_parent`.
pub(crate) fn own_parts(element: Node) -> Vec<Span> {
    if !element.is_element() {
        return vec![element.span()];
    }
    let mut spans = vec![element.start_tag()];
    for child in element.children() {
        match child.kind() {
            Kind::Text | Kind::Cdata => spans.push(child.span()),
            Kind::Element if is_part_of_parent(child) => spans.extend(own_parts(child)),
            _ => {}
        }
    }
    spans
}
