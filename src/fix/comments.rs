//! Which comments belong to an XML element, so that they move with it and are never lost.

use super::markup::Markup;
use crate::syntax::Span;
use crate::syntax::xml::text::has_line_break;
use crate::syntax::xml::{Kind, Node};

/// An element and the comments on its line, which move together.
pub(crate) struct WithComments<'a> {
    pub(crate) nodes: Vec<Node<'a>>,
}

/// The nearest sibling in the direction of `step`, skipping blanks; `None` if a line break comes first.
pub(super) fn neighbour_on_line<'a>(
    node: Node<'a>,
    step: fn(Node<'a>) -> Option<Node<'a>>,
) -> Option<Node<'a>> {
    let neighbour = step(node)?;
    if neighbour.kind() != Kind::Space {
        return Some(neighbour);
    }
    if has_line_break(neighbour.raw()) {
        return None;
    }
    step(neighbour)
}

fn comments_on_line<'a>(
    mut node: Node<'a>,
    step: fn(Node<'a>) -> Option<Node<'a>>,
) -> Vec<Node<'a>> {
    let mut comments = Vec::new();
    while let Some(neighbour) = neighbour_on_line(node, step)
        && neighbour.kind() == Kind::Comment
    {
        comments.push(neighbour);
        node = neighbour;
    }
    comments
}

/// The comments that follow the node on its line.
pub(super) fn trailing_comments(node: Node<'_>) -> Vec<Node<'_>> {
    comments_on_line(node, Node::next)
}

/// The comments before the node on its line. Empty if something else precedes them on that line.
pub(super) fn leading_comments(node: Node<'_>) -> Vec<Node<'_>> {
    let mut comments = comments_on_line(node, Node::previous);
    comments.reverse();
    if comments
        .first()
        .is_some_and(|first| first.indentation().is_some())
    {
        comments
    } else {
        Vec::new()
    }
}

/// The end of the node and of the comments that follow it on its line.
pub(super) fn end_with_comments(node: Node) -> usize {
    trailing_comments(node).last().unwrap_or(&node).span().end
}

impl<'a> WithComments<'a> {
    pub(crate) fn of(element: Node<'a>) -> Self {
        let mut nodes = leading_comments(element);
        nodes.push(element);
        nodes.extend(trailing_comments(element));
        Self { nodes }
    }

    /// All children of a container, each with the comments that follow it on its line.
    pub(crate) fn children_of(container: Node<'a>) -> Vec<Self> {
        let items: Vec<Node> = container.items().collect();
        items
            .chunk_by(|_, next| next.kind() == Kind::Comment && next.indentation().is_none())
            .map(|line| Self {
                nodes: line.to_vec(),
            })
            .collect()
    }

    pub(crate) fn span(&self) -> Span {
        let start = self.nodes.first().map_or(0, |first| first.span().start);
        let end = self.nodes.last().map_or(0, |last| last.span().end);
        Span::new(start, end)
    }

    pub(crate) fn markup(&self) -> Markup {
        Markup::Copy(self.span())
    }
}
