//! Writes new maintainers, and the `maintainer-needed` comment.

use super::Edit;
use super::markup::{Markup, attribute};
use super::style::Style;
use super::xml::cut;
use crate::syntax::maintainer::{Contact, MaintainerType};
use crate::syntax::xml::{Kind, Node};

const NEEDED_COMMENT: &str = "maintainer-needed";

/// Each of the further attributes must start with a space.
pub(crate) fn maintainer_markup(
    contact: &Contact,
    kind: Option<MaintainerType>,
    further_attributes: &str,
) -> Markup {
    let type_attribute = kind.map(|kind| attribute("type", kind.as_str()));
    let mut children = vec![Markup::value("email", &contact.email)];
    if let Some(name) = &contact.name {
        children.push(Markup::value("name", name));
    }
    Markup::Container {
        name: "maintainer",
        attributes: type_attribute.unwrap_or_default() + further_attributes,
        children,
    }
}

/// The `<!-- maintainer-needed -->` comments in the root.
pub(crate) fn needed_comments(root: Node<'_>) -> Vec<Node<'_>> {
    root.children()
        .filter(|&child| is_needed_comment(child))
        .collect()
}

pub(crate) fn is_needed_comment(node: Node) -> bool {
    node.kind() == Kind::Comment && node.inner_raw().trim() == NEEDED_COMMENT
}

pub(crate) fn remove_needed_comments(comments: &[Node]) -> Vec<Edit> {
    Edit::discarding(cut(comments), comments.iter().map(|comment| comment.span()))
}

/// Corrects a comment that nearly says `maintainer-needed`, or else adds one.
pub(crate) fn add_needed_comment(root: Node, style: Style) -> Vec<Edit> {
    let comment = [Markup::comment(NEEDED_COMMENT)];
    match root.children().find(|&child| is_near_miss(child)) {
        Some(near_miss) => style.replace(near_miss, &comment),
        None => style.prepend(root, &comment),
    }
}

fn is_near_miss(node: Node) -> bool {
    let text = node.inner_raw();
    if node.kind() != Kind::Comment || text.contains(['?', '<']) {
        return false;
    }
    let letters = text.chars().filter(|letter| letter.is_alphanumeric());
    let word: String = letters
        .flat_map(char::to_lowercase)
        .take(2 * NEEDED_COMMENT.len())
        .collect();
    // "No maintainer needed" is also within two edits, but means something else.
    word.starts_with('m') && strsim::osa_distance(&word, "maintainerneeded") <= 2
}
