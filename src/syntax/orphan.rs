//! Whether a package's `metadata.xml` leaves the package without a maintainer.

use super::maintainer::{is_nobody, is_placeholder_herd};
use super::xml::{Kind, Node};

/// Whether a maintainer may be named outside the `<maintainer>` elements: by a herd, by a misspelt or
/// misplaced element, or in an entity.
pub(crate) fn may_name_others(root: Node) -> bool {
    root.children().any(may_name_somebody)
}

/// Whether the package certainly has neither a maintainer nor a herd.
pub(crate) fn is_orphan(root: Node) -> bool {
    root.children().all(|child| match child.name() {
        "herd" => !child.uses_entity() && is_placeholder_herd(&child.value()),
        "maintainer" if child.is_empty() => true,
        "maintainer" => {
            let is_placeholder = |email: Node| is_nobody(&email.value());
            child.child("email").is_some()
                && child.named("email").all(is_placeholder)
                && child.stray_text().is_none()
        }
        _ => !may_name_somebody(child),
    })
}

/// `child` is a child of the root.
fn may_name_somebody(child: Node) -> bool {
    match child.kind() {
        Kind::Text => child.uses_entity() || child.raw().contains('@'),
        Kind::Element if matches!(child.name(), "maintainer" | "upstream") => {
            child.descendants().any(|inner| inner.name() == "herd")
        }
        Kind::Element => names_somebody(child) || child.descendants().any(names_somebody),
        _ => false,
    }
}

fn names_somebody(node: Node) -> bool {
    matches!(node.name(), "herd" | "maintainer" | "email")
}
